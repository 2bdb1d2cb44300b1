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

test.each([
  ['quiet', 100],
  ['active', 0],
] as const)(
  'uncorrected L1 over 20 km of %s ionosphere, from one reference, fixes no wrong integer',
  (level, fewestJudged) => {
    const scenario = ringScenario(
      { references: 1, monitors: 3, radiusM: 20_000 },
      { ionosphere: { level } },
    );
    const network = simulatedNetwork(scenario);
    const audits = network.sessions(4 * HOUR_S).flatMap((span) => {
      const { session, results } = solveSession(network, span);
      return Object.keys(results).flatMap((id) => {
        const { position, sigmaM = [] } = results[id].solutions[0];
        const errorsMm = errorMm({ position }, network.simulation.truePosition(id, span));
        sigmaM.forEach((one, axis) => expect(Math.abs(errorsMm[axis])).toBeLessThan(5000 * one));
        return fixedFits(session, network.data(id, span)).map(({ fit, base }) =>
          auditIntegers(fit, simulatedCycles(network.simulation, [id, base], span)),
        );
      });
    });
    expect(sum(audits, ({ judged }) => judged)).toBeGreaterThanOrEqual(fewestJudged);
    expect(sum(audits, ({ wrong }) => wrong)).toBe(0);
  },
);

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
