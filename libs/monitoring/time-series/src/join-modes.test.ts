import { describe, expect, it } from 'vitest';
import { analyseSeries } from './analyse-series';
import { joinModes, type ModePoint } from './join-modes';
import { pointAt } from './series';
import { NOISE_MIXES, syntheticSeries } from './synthetic-series.fixture';

const COUNT = 40;

/** A mode's solutions of the sessions that it solves, with its own bias east and its own noise. */
function solved(
  mode: ModePoint['mode'],
  { biasMm = 0, noiseMm = 1, solves = (day: number) => day >= 0, slideMm = 0, seed = 1, ...more },
): ModePoint[] {
  const series = syntheticSeries({
    ...{ count: COUNT, seed, mix: NOISE_MIXES.even },
    levelMm: { east: noiseMm, north: noiseMm, up: 2 * noiseMm },
    motion: ({ index }) => ({ east: biasMm + (index >= 32 ? slideMm : 0) }),
  });
  return Array.from(series.time, (_, index) => ({
    ...pointAt(series, index),
    mode,
    fixed: true,
    ...more,
  })).filter((_, index) => solves(index));
}

const stepsOf = (points: ModePoint[]) =>
  analyseSeries(joinModes(points).series).steps.map(({ size_mm }) => size_mm.east);

describe('joining modes', () => {
  const before = (index: number) => index < 30;

  it('makes no step where the corrected mode gives out, and shows a slide after it', () => {
    const modes = (slideMm: number, seed: number) => [
      ...solved('corrected', { solves: before, seed }),
      ...solved('direct', { biasMm: 40, noiseMm: 5, slideMm, seed: seed + 100 }),
    ];
    for (let seed = 1; seed <= 20; seed++) expect(stepsOf(modes(0, seed))).toEqual([]);
    expect(stepsOf(modes(150, 1))).toEqual([expect.closeTo(150, -1.3)]);
    expect(joinModes(modes(0, 1)).mode).toBe('corrected');
  });

  it('makes no step where the master of the direct mode changes, unless no bias could explain it', () => {
    const masters = (biasMm: number) => [
      ...solved('direct', { solves: before, master: 'A', noiseMm: 3 }),
      ...solved('direct', { solves: (i) => !before(i), master: 'B', noiseMm: 3, biasMm }),
    ];
    expect(stepsOf(masters(40))).toEqual([]);
    expect(joinModes(masters(40)).notes.join()).toContain('cannot be seen');
    expect(stepsOf(masters(400))).toEqual([expect.closeTo(400, -1)]);
  });

  it('prefers a fixed solution of a lesser mode to a float one', () => {
    const direct = solved('direct', {});
    const joined = joinModes([
      ...solved('dual', { fixed: false, noiseMm: 200, seed: 2 }),
      ...direct,
    ]);
    expect(joined.mode).toBe('direct');
    expect([...joined.series.offsetMm.east]).toEqual(direct.map(({ offsetMm }) => offsetMm.east));
  });
});
