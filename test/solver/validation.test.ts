import { sum } from 'd3-array';
import { expect, test } from 'vitest';
import { HOUR_S } from '@groundshift/geodesy';
import { nanshaScenario, ringScenario } from '@groundshift/simulation';
import { auditIntegers, fixedFits, simulatedCycles } from './integer-audit.fixture';
import { errorMm, simulatedNetwork, solveSession } from './network.fixture';
import { simulatedHours } from './short-sessions.fixture';
import { accuracyOf } from './statistics.fixture';

test('under a severe ionosphere no hourly fix is wrong, and the sigmas are honest', () => {
  const all = simulatedHours({ days: 2, seed: 3, ionosphere: { level: 'severe' } });
  const inMode = (mode: string, status: string) =>
    all.filter(({ solution }) => solution.mode === mode && solution.status === status).length;
  expect(sum(all, ({ judged }) => judged)).toBeGreaterThan(600);
  expect(all.filter(({ wrong }) => wrong > 0)).toEqual([]);
  expect(inMode('corrected', 'fixed')).toBeGreaterThan(0.9 * 96);
  expect(inMode('direct', 'float')).toBeGreaterThan(20);
  expect(accuracyOf(all).withinTwoSigma).toSatisfy(
    (share: number) => share >= 0.9 && share <= 0.99,
  );
});

test('the audit of integers notices one that is wrong', () => {
  const network = simulatedNetwork(nanshaScenario());
  const [span] = network.sessions(HOUR_S);
  const { session } = solveSession(network, span);
  const { fit, base } = fixedFits(session, network.data('GD07', span)).find(
    ({ mode }) => mode === 'corrected',
  )!;
  const truth = simulatedCycles(network.simulation, ['GD07', base], span);
  expect(auditIntegers(fit, truth).wrong).toBe(0);
  const { cycles } = fit.attempt.integers;
  cycles[cycles.findIndex(Number.isFinite)]++;
  expect(auditIntegers(fit, truth).wrong).toBe(1);
});

test('uncorrected L1 over 20 km under an active ionosphere, from one reference, never fixes wrongly', () => {
  const network = simulatedNetwork(ringScenario({ references: 1, monitors: 3, radiusM: 20_000 }));
  const hours = network.sessions(HOUR_S).map((span) => solveSession(network, span));
  const audits = hours.flatMap(({ session, span, results }) =>
    Object.keys(results).flatMap((id) =>
      fixedFits(session, network.data(id, span)).map(({ fit, base }) =>
        auditIntegers(fit, simulatedCycles(network.simulation, [id, base], span)),
      ),
    ),
  );
  expect(sum(audits, ({ wrong }) => wrong)).toBe(0);
  expect(
    hours.filter((hour) => hour.solution('M001', 'direct').status === 'float').length,
  ).toBeGreaterThan(12);
});

test('a monitor 500 m above its references keeps its height only with a zenith delay of its own', () => {
  const network = simulatedNetwork(ringScenario({ references: 3, monitors: 1, reliefM: 500 }));
  const { span } = network.simulation;
  const [auto, model] = (['auto', 'model'] as const).map((monitorTroposphere) => {
    const solution = solveSession(network, span, { monitorTroposphere }).solution(
      'M001',
      'corrected',
    );
    return Math.abs(errorMm(solution, network.simulation.truePosition('M001', span))[2]);
  });
  expect(auto).toBeLessThan(5);
  expect(model).toBeGreaterThan(2 * auto);
});
