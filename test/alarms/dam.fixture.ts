import { DAY_S, RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import type { Load } from '@groundshift/time-series';
import {
  NOISE_MIXES,
  normalSource,
  START,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';

export const DOWNSTREAM = { name: 'downstream', azimuth_deg: 120 };
export const [LOWEST_M, HIGHEST_M] = [400, 440];

/** The crest's deflection by the water alone. */
export const hydrostaticMm = (levelM: number) =>
  14 * ((levelM - LOWEST_M) / (HIGHEST_M - LOWEST_M)) ** 3;

/**
 * A simulated crest, whose seasons swing it by 20 mm. The reservoir has a yearly cycle and is drawn
 * down at random besides. The drift grows steadily over the last `driftDays`.
 */
export function simulatedDam({
  seed = 1,
  days = 1280,
  driftMm = 0,
  driftDays = 120,
  noiseMm = 1,
} = {}) {
  const normal = normalSource(seed + 5000);
  let wander = 0;
  const levelsM = Float64Array.from({ length: days }, (_, day) => {
    wander = 0.985 * wander + 0.09 * normal();
    return (
      420 + 20 * Math.tanh(0.8 * Math.sin((2 * Math.PI * (day - 100)) / 365.25) + 1.5 * wander)
    );
  });
  const azimuthRad = DOWNSTREAM.azimuth_deg * RADIANS_PER_DEGREE;
  const series = syntheticSeries({
    ...{ count: days, seed, mix: NOISE_MIXES.even },
    levelMm: { east: noiseMm, north: noiseMm, up: 2.5 * noiseMm },
    motion({ index, years }) {
      const drift = driftMm * Math.max(0, 1 - (days - 1 - index) / driftDays);
      const along =
        hydrostaticMm(levelsM[index]) + 10 * Math.cos(2 * Math.PI * years) + 0.5 * years + drift;
      return { east: along * Math.sin(azimuthRad), north: along * Math.cos(azimuthRad) };
    },
  });
  const time = levelsM.map((_, day) => START + (day + 0.5) * DAY_S);
  const reservoir: Load = { name: 'Reservoir', kind: 'reservoir', unit: 'm', time, value: levelsM };
  return { series, reservoir };
}
