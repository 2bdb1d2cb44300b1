import { groups, sum } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { DAY_S, distanceM, fromEnu } from '@groundshift/geodesy';
import { hasSharedData } from '@groundshift/testing';
import {
  changeStations,
  errorMm,
  expectedPosition,
  realNetwork,
  solveSession,
  withEstimatedReferences,
} from './network.fixture';
import { realShortSessions } from './short-sessions.fixture';
import { accuracyOf, onlyFixed } from './statistics.fixture';

describe.runIf(hasSharedData())('the Dutch network', async () => {
  const network = hasSharedData() ? await realNetwork('netherlands-2021-001') : undefined!;
  const horizontalMm = (day: ReturnType<typeof solveSession>, id: string) =>
    Math.hypot(...errorMm(day.solution(id, 'corrected'), expectedPosition(id)).slice(0, 2));

  test.each([4, 1])(
    'in %i h sessions fixes no wrong integer, and scatters about as its sigmas say',
    (hours) => {
      const all = realShortSessions(network, hours);
      expect(sum(all, ({ judged }) => judged)).toBeGreaterThan(300);
      expect(all.filter(({ wrong }) => wrong > 0)).toEqual([]);
      for (const [, those] of groups(onlyFixed(all), ({ id, solution }) => id + solution.mode)) {
        const { scatterMm, sigmaMm } = accuracyOf(those);
        const ratio = Math.hypot(...scatterMm) / Math.hypot(...sigmaMm);
        expect(Math.max(ratio, 1 / ratio)).toBeLessThan(3);
      }
      const corrected = all.filter(({ solution }) => solution.mode === 'corrected');
      expect(onlyFixed(corrected).length).toBeGreaterThanOrEqual(0.95 * corrected.length);
      if (hours === 1) return;
      for (const [, those] of groups(corrected, ({ id }) => id)) {
        expect(Math.hypot(...accuracyOf(those).scatterMm.slice(0, 2))).toBeLessThanOrEqual(5);
      }
    },
  );

  test('with no coordinates at all, keeps its shape in a local frame', () => {
    const {
      network: local,
      localFrame,
      warnings,
    } = withEstimatedReferences(network, ['DELF', 'EIJS', 'WSRA']);
    expect(localFrame).toBe(true);
    expect(warnings).toMatchObject([{ code: 'local-frame', station: 'DELF' }]);
    const day = solveSession(local, local.sessions(DAY_S)[0]);
    const [zegv, rovn] = ['ZEGV', 'ROVN'].map((id) => day.solution(id, 'corrected').position!);
    expect(distanceM(zegv, expectedPosition('ZEGV'))).toBeLessThan(5);
    const trueLengthM = distanceM(expectedPosition('ZEGV'), expectedPosition('ROVN'));
    expect(Math.abs(distanceM(zegv, rovn) - trueLengthM)).toBeLessThan(0.02);
  });

  test.each(['DELF', 'WSRA'])(
    'names %s when its coordinates are 5 cm wrong, and keeps that from the monitors',
    (id) => {
      const wrong = changeStations(network, (one) =>
        one.id === id ? { ...one, marker: fromEnu([0.03, -0.04, 0], one.marker!) } : one,
      );
      const day = solveSession(wrong, wrong.sessions(DAY_S)[0]);
      expect(day.warnings.filter(({ code }) => code.startsWith('reference'))).toMatchObject([
        { code: 'reference-moved', station: id },
      ]);
      expect(Math.max(horizontalMm(day, 'ZEGV'), horizontalMm(day, 'ROVN'))).toBeLessThan(8);
    },
  );
});
