import { median } from '@groundshift/estimation';
import { STEP_SOLUTIONS } from './motion/event-test';
import type { Estimate } from './motion/motion-fit';
import { noiseMm, noiseScale } from './noise-level';
import { MEDIAN_NOISE_FACTOR } from './robust-statistics';
import { byComponent, type ByComponent, COMPONENTS, type Series, sliceSeries } from './series';

/** Normal noise passes this in one of 3,000 solutions. */
const DEPARTURE_SIGMAS = 4;
/** Normal noise never passes this, and real noise seldom. Such a solution counts by itself. */
export const FAR_SIGMAS = 7;
/** The level is the median of so many solutions, and the rate that of twice as many changes. */
const LEVEL_SOLUTIONS = 5;
/** Noise comes in spells, so that of the last weeks counts if it is above the usual. */
const SPELL_SOLUTIONS = 20;
const USUAL_SOLUTIONS = 400;

/** The solutions at one end of a series that stand apart, and are too few to be called a step. */
export interface Departure extends Estimate {
  solutions: number;
  /** How far the outermost one stands out from the noise. */
  sigmas: number;
}

/** The larger of the distances in the plane and in height, in sigmas. */
function sigmasOf({ value, sigma }: Estimate): number {
  return Math.max(
    // Noise has two ways to pass a limit in the plane.
    Math.sqrt(Math.max((value.east / sigma.east) ** 2 + (value.north / sigma.north) ** 2 - 3, 0)),
    Math.abs(value.up / sigma.up),
  );
}

function agree(a: Estimate, b: Estimate): boolean {
  return COMPONENTS.reduce((sum, c) => sum + (a.value[c] * b.value[c]) / a.sigma[c] ** 2, 0) > 0;
}

function medianRate({ time, offsetMm }: Series): ByComponent {
  if (time.length <= LEVEL_SOLUTIONS) return byComponent(() => 0);
  return byComponent((c) =>
    median(
      offsetMm[c].subarray(1).map((later, i) => (later - offsetMm[c][i]) / (time[i + 1] - time[i])),
    ),
  );
}

function tailDeparture(series: Series, solutions: number): Departure | undefined {
  const { time, offsetMm } = series;
  const first = time.length - solutions;
  if (first < 1) return undefined;
  const before = sliceSeries(series, 0, first);
  const [spell, usual] = [SPELL_SOLUTIONS, USUAL_SOLUTIONS].map((n) => noiseScale(before, n));
  // A few solutions say little about their own noise.
  const scale = byComponent((c) => Math.max(spell[c], usual[c]) * (1 + 2 / first));
  const noise = noiseMm(series, scale);
  const rate = medianRate(sliceSeries(before, -2 * LEVEL_SOLUTIONS - 1));

  /** Against the median of the `count` solutions before the tail, at rest or at their own rate. */
  const against = (index: number, count: number): Estimate => {
    const start = Math.max(first - count, 0);
    const sigma = byComponent((c) =>
      Math.hypot(
        noise[c][index],
        (MEDIAN_NOISE_FACTOR * median(noise[c].subarray(start, first))) / Math.sqrt(first - start),
      ),
    );
    const [resting, moving] = [0, 1].map((share) => {
      const carried = (c: keyof ByComponent): Float64Array =>
        offsetMm[c]
          .subarray(start, first)
          .map((value, i) => value + share * rate[c] * (time[index] - time[start + i]));
      return { value: byComponent((c) => offsetMm[c][index] - median(carried(c))), sigma };
    });
    return sigmasOf(moving) < sigmasOf(resting) ? moving : resting;
  };

  const tail = Array.from({ length: solutions }, (_, i) => against(first + i, LEVEL_SOLUTIONS));
  const jump = against(first, 1);
  const departs =
    tail.every((one) => sigmasOf(one) >= DEPARTURE_SIGMAS && agree(one, jump)) &&
    // Otherwise the tail only goes on where an earlier solution has led.
    sigmasOf(jump) >= DEPARTURE_SIGMAS / 2 &&
    sigmasOf({ ...jump, sigma: tail[0].sigma }) >= sigmasOf(tail[0]) / 2;
  const last = tail[solutions - 1];
  return departs ? { ...last, solutions, sigmas: sigmasOf(last) } : undefined;
}

/** The latest solutions, if they have left the course of those before them. */
export function latestDeparture(whole: Series): Departure | undefined {
  const series = sliceSeries(whole, -USUAL_SOLUTIONS);
  for (let solutions = STEP_SOLUTIONS - 1; solutions > 0; solutions--) {
    const departure = tailDeparture(series, solutions);
    if (departure) return departure;
  }
  return undefined;
}

/** The first solutions, if all that follow have left them. Its value is that of the later ones. */
export function earliestDeparture(whole: Series): Departure | undefined {
  const { time, offsetMm, sigmaMm } = sliceSeries(whole, 0, SPELL_SOLUTIONS);
  const mirrored = (column: Float64Array): Float64Array => column.map((x) => -x).reverse();
  return latestDeparture({
    time: mirrored(time),
    offsetMm: byComponent((c) => mirrored(offsetMm[c])),
    sigmaMm: byComponent((c) => sigmaMm[c].toReversed()),
  });
}
