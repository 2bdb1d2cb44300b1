import { DAY_S, gpsTimeOf, YEAR_S } from '@groundshift/geodesy';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { byComponent, type ByComponent, type Series } from './series';

export const START = gpsTimeOf(2021, 1, 1);
/** Flicker noise needs a past to be as large at the start of a series as later on. */
const RUN_UP = 365;
/** The root mean square, about its own mean, of a year of daily flicker noise driven by 1. */
const YEARLY_FLICKER_RMS = 1.49;

/** White noise, and the white noise that drives the flicker noise, in units of the nominal level. */
export const NOISE_MIXES = {
  /** The geodetic convention: white noise of the level, and flicker noise of the level per yr^¼. */
  conventional: { white: 1, flicker: 365.25 ** -0.25 },
  /** The level is the scatter over a year, and half of its variance is flicker noise. */
  even: { white: Math.SQRT1_2, flicker: Math.SQRT1_2 / YEARLY_FLICKER_RMS },
  white: { white: 1, flicker: 0 },
  none: { white: 0, flicker: 0 },
};

export interface SyntheticOptions {
  count: number;
  seed?: number;
  intervalS?: number;
  mix?: { white: number; flicker: number };
  levelMm?: ByComponent;
  /** The true motion in mm. */
  motion?: (at: { index: number; years: number }) => Partial<ByComponent>;
}

export function normalSource(seed: number) {
  const generator = xoroshiro128plus(seed);
  generator.jump();
  const uniform = () => uniformFloat64(generator);
  return () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Hosking's (1981) fractional integration, which shares nothing with the analysis's own model. */
function flickerNoise(count: number, normal: () => number) {
  const drive = Float64Array.from({ length: count + RUN_UP }, normal);
  const response = new Float64Array(drive.length).fill(1);
  for (let lag = 1; lag < drive.length; lag++)
    response[lag] = (response[lag - 1] * (lag - 0.5)) / lag;
  return Float64Array.from({ length: count }, (_, index) => {
    let sum = 0;
    for (let lag = 0; lag <= index + RUN_UP; lag++)
      sum += response[lag] * drive[index + RUN_UP - lag];
    return sum;
  });
}

export function syntheticSeries(options: SyntheticOptions): Series {
  const { count, seed = 1, intervalS = DAY_S, mix = NOISE_MIXES.conventional, motion } = options;
  const levelMm = options.levelMm ?? { east: 2, north: 2, up: 5 };
  const normal = normalSource(seed);
  const time = Float64Array.from(
    { length: count },
    (_, index) => START + (index + 0.5) * intervalS,
  );
  const truth = Array.from(time, (t, index) => motion?.({ index, years: (t - START) / YEAR_S }));
  return {
    time,
    offsetMm: byComponent((component) => {
      const flicker = mix.flicker > 0 ? flickerNoise(count, normal) : new Float64Array(count);
      return flicker.map(
        (value, index) =>
          levelMm[component] * (mix.white * normal() + mix.flicker * value) +
          (truth[index]?.[component] ?? 0),
      );
    }),
    sigmaMm: byComponent((component) => new Float64Array(count).fill(levelMm[component])),
  };
}
