import { describe, expect, test } from 'vitest';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { ringScenario } from '@groundshift/simulation';
import { hasSharedData } from '@groundshift/testing';
import {
  errorMm,
  expectedPosition,
  realNetwork,
  simulatedNetwork,
  solveSession,
} from './network.fixture';

test('GLONASS alone fixes the corrected position, whatever the receivers’ frequency biases', () => {
  const biases = { R001: -25, R002: 10, R003: 0, M001: 25 };
  const stations = Object.fromEntries(
    Object.entries(biases).map(([id, mm]) => [id, { glonassPhaseBiasMm: mm }]),
  );
  const network = simulatedNetwork(
    ringScenario({ references: 3, monitors: 1 }, { systems: ['R'], stations }),
  );
  const [span] = network.sessions(4 * HOUR_S);
  const corrected = solveSession(network, span, { systems: ['R'] }).solution('M001', 'corrected');
  expect(corrected.status).toBe('fixed');
  expect(
    Math.hypot(...errorMm(corrected, network.simulation.truePosition('M001', span))),
  ).toBeLessThan(5);
});

describe.runIf(hasSharedData())('five real minutes over one metre', () => {
  test('fix within 3 mm, and with GLONASS alone when both its bands are used', async () => {
    const network = await realNetwork('nagoya-2024-176');
    const [span] = network.sessions(DAY_S);
    const direct = solveSession(network, span).solution('rover', 'direct');
    const dual = solveSession(network, span, { systems: ['R'] }).solution('rover', 'dual');
    expect([direct.status, dual.status]).toEqual(['fixed', 'fixed']);
    expect(Math.hypot(...errorMm(direct, expectedPosition('rover')))).toBeLessThan(3);
    expect(Math.hypot(...errorMm(dual, expectedPosition('rover')).slice(0, 2))).toBeLessThan(5);
  });
});
