import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import type { Estimate } from '../motion/motion-fit';
import { byComponent, COMPONENTS, indexFrom, type Series, sliceSeries } from '../series';

/** Over longer, a rate is not the present one. */
const LONGEST_WINDOW_S = 30 * DAY_S;
/** Slow noise moves a level by about so many sigmas of one solution, however many are averaged. */
const SLOW_NOISE_FACTOR = 1.5;
/** The rate has changed when a shorter window differs from the longest by so much. */
const CHANGE_SIGMAS = 5;
/** After a change, a window is taken while its rate lies this near to those of all shorter ones. */
const AGREEMENT_SIGMAS = 1.5;
const WINDOW_GROWTH = 1.4;

/** A rate in mm/day, with the time of its first solution. */
export interface Rate extends Estimate {
  since: GpsTime;
}

/** The slope of a line, with a sigma that allows for slow noise. It needs two solutions. */
export function lineFit(
  time: Float64Array,
  valueMm: Float64Array,
  sigmaMm: Float64Array,
): { value: number; sigma: number } {
  let [weights, days, squares, values, products] = [0, 0, 0, 0, 0];
  for (let i = 0; i < time.length; i++) {
    const [weight, day] = [sigmaMm[i] ** -2, (time[i] - time[0]) / DAY_S];
    weights += weight;
    days += weight * day;
    squares += weight * day * day;
    values += weight * valueMm[i];
    products += weight * day * valueMm[i];
  }
  const spread = squares - days ** 2 / weights;
  const spanDays = (time[time.length - 1] - time[0]) / DAY_S;
  const slow = (SLOW_NOISE_FACTOR * Math.sqrt(time.length / weights)) / spanDays;
  return {
    value: (products - (days * values) / weights) / spread,
    sigma: Math.hypot(1 / Math.sqrt(spread), slow),
  };
}

/** Over a whole series of at least two solutions. */
export function rateOf({ time, offsetMm, sigmaMm }: Series): Rate {
  const fits = byComponent((c) => lineFit(time, offsetMm[c], sigmaMm[c]));
  return {
    since: time[0],
    value: byComponent((c) => fits[c].value),
    sigma: byComponent((c) => fits[c].sigma),
  };
}

/** Numbers of solutions from `least` to `most`, each about `growth` times the one before. */
export function growingCounts(least: number, most: number, growth = WINDOW_GROWTH): number[] {
  const counts: number[] = [];
  for (let count = least; count < most; count = Math.max(count + 1, Math.floor(count * growth)))
    counts.push(count);
  return most >= least ? [...counts, most] : [];
}

function differ(a: Rate, b: Rate, sigmas: number): boolean {
  return COMPONENTS.some(
    (c) => Math.abs(a.value[c] - b.value[c]) > sigmas * Math.hypot(a.sigma[c], b.sigma[c]),
  );
}

/**
 * The rate of the last 30 days, or after a change that of the longest window which agrees with all
 * shorter ones. So it is sharp on quiet ground, and follows a surge from its first solution.
 */
export function recentRate(series: Series): Rate | undefined {
  const count = series.time.length;
  if (count < 3) return undefined;
  const most = Math.max(count - indexFrom(series, series.time[count - 1] - LONGEST_WINDOW_S), 2);
  const rates = growingCounts(2, most).map((n) => rateOf(sliceSeries(series, -n)));
  const longest = rates[rates.length - 1];
  const changed = rates.findLastIndex((rate) => differ(rate, longest, CHANGE_SIGMAS));
  if (changed < 0) return longest;
  const beyond = rates.findIndex((rate, index) =>
    rates.slice(0, index).some((shorter) => differ(shorter, rate, AGREEMENT_SIGMAS)),
  );
  return rates[beyond - 1];
}
