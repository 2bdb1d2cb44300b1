import { beforeAll, describe, expect, test } from 'vitest';
import { HOUR_S, parseGpsTime } from '@groundshift/geodesy';
import { type Mode, movementsOf, type SolverSettings } from '@groundshift/solutions';
import { hasSharedData } from '@groundshift/testing';
import {
  errorMm,
  expectedPosition,
  type Network,
  realNetwork,
  solveSession,
  solveSessions,
} from './network.fixture';
import { accuracyOf, onlyFixed } from './statistics.fixture';

/** How well the expected position is known, east, north and up. */
const EXPECTED_SIGMA_MM = [1.5, 1.5, 5];

describe.runIf(hasSharedData())('the monitor under forest', () => {
  let network: Network;
  beforeAll(async () => void (network = await realNetwork('rosalia-2025-001')));

  /** Every use also checks that nothing is called a movement, and that no row is off by four sigmas. */
  function solve(hours: number, changes: Partial<SolverSettings> = {}) {
    const truth = expectedPosition('ract');
    const solutions = solveSessions(network, hours * HOUR_S, changes).flatMap(
      ({ results }) => results.ract.solutions,
    );
    expect(movementsOf(solutions)).toEqual([]);
    const sigmasOff = solutions.flatMap(({ position, sigmaM = [] }) =>
      sigmaM.map(
        (one, axis) =>
          Math.abs(errorMm({ position }, truth)[axis]) /
          Math.hypot(1000 * one, EXPECTED_SIGMA_MM[axis]),
      ),
    );
    expect(Math.max(...sigmasOff)).toBeLessThan(4);
    return (mode: Mode) =>
      onlyFixed(
        solutions.filter((one) => one.mode === mode).map((solution) => ({ solution, truth })),
      );
  }
  const horizontal = ([east, north]: number[]) => Math.hypot(east, north);

  test.each([
    [24, undefined, 5],
    [24, ['G' as const], 5],
    [4, undefined, 8],
  ])('fixes every session of %i h with the systems %j, within %i mm', (hours, systems, boundMm) => {
    const fixed = solve(hours, systems && { systems })('direct');
    expect(fixed.length).toBe(24 / hours);
    for (const { solution, truth } of fixed)
      expect(horizontal(errorMm(solution, truth))).toBeLessThan(boundMm);
  });

  test('fixes its hours, with one band and with two', () => {
    const inMode = solve(1);
    for (const [mode, fewest] of [
      ['direct', 22],
      ['dual', 20],
    ] as const) {
      const { count, rmsErrorMm } = accuracyOf(inMode(mode));
      expect(count).toBeGreaterThanOrEqual(fewest);
      expect(horizontal(rmsErrorMm)).toBeLessThan(5.5);
      expect(rmsErrorMm[2]).toBeLessThan(11);
    }
  });

  test.each(['20:08:51', '20:10:21', '20:15:51', '20:21:21'])(
    'takes no wrong integers for a shift in the 80 minutes before %s',
    (clock) => {
      const end = parseGpsTime(`2025-01-01T${clock}`);
      const { results } = solveSession(network, { start: end - 4800, end });
      expect(movementsOf(results.ract.solutions)).toEqual([]);
    },
  );

  test('with GPS alone, where four satellites are often all there are, takes no slip for a step', () => {
    expect(solve(1, { systems: ['G'] })('dual').length).toBeGreaterThan(12);
  });
});
