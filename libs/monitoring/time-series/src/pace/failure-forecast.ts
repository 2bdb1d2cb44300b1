import { median } from '@groundshift/estimation';
import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { greatest, range } from 'd3-array';
import { flickerProcesses, NoiseFilter } from '../motion/noise-filter';
import { dotProduct, NoiseFit } from '../motion/noise-fit';
import { byComponent } from '../series';
import type { Acceleration, Path } from './acceleration';
import { growingCounts } from './recent-rate';

/** An onset needs so many solutions after it, or any curve would fit them. */
const LEAST_SOLUTIONS = 6;
/** Of a longer path, the older half is thinned. */
const MOST_SOLUTIONS = 160;
/** The times to failure that are tried, from two hours to half a year. */
const LEAD_RATIO = 1.15;
const LEADS_S = Array.from({ length: 56 }, (_, i) => 0.08 * DAY_S * LEAD_RATIO ** i);
/**
 * The speed is `(failure − time)^−exponent`. Most slopes have 1, which makes the inverse of the
 * speed a line. The shares are the beliefs before the data is seen.
 */
const LAWS = [
  { exponent: 1, share: 0.94 },
  { exponent: 0.75, share: 0.02 },
  { exponent: 1.3, share: 0.02 },
  { exponent: 2, share: 0.02 },
];
/** The belief that the speed grows from that before the onset, where the plain law has it jump. */
const GRADUAL_SHARE = 0.2;
const PLAUSIBLE_LOG_ODDS = 5;
/** Flicker noise against white: as of a quiet antenna, and as of a slope that moves by fits. */
const FLICKER_RATIOS = [0.5, 3];
/** The window leaves out this share of the belief at each end. */
const TAIL_SHARE = 0.015;
/** Real slopes keep to the law only roughly, so no window is narrower than these shares of the lead. */
const [EARLY_SHARE, LATE_SHARE] = [0.25, 0.4];
/** Weather and snow draw such curves too, but lower than so many times the noise. */
const LEAST_GAIN_SIGMAS = 11;
/** The last solutions alone can be strays, so they do not count towards that. */
const UNCONFIRMED_SOLUTIONS = 2;
/** A window that ends further ahead than so many times the acceleration's age sets no date. */
const MOST_LEAD_RATIO = 2;

export interface FailureForecast {
  earliest: GpsTime;
  likely: GpsTime;
  latest: GpsTime;
}

/** One curve that was fitted. */
interface Trial {
  logBelief: number;
  /** An index into `LEADS_S`. */
  lead: number;
  /** An index into the path. */
  onset: number;
  fitter: CurveFitter;
  /** The distance that the gain in speed has added since the onset. */
  gainMm: number;
}

/** The path from as long before the onset as the acceleration has lasted. */
function relevantPart(path: Path, onset: GpsTime): Path {
  const { time } = path;
  const from = onset - (time[time.length - 1] - onset);
  const count = Math.max(time.filter((one) => one >= from).length, 2 * LEAST_SOLUTIONS);
  const stride = Math.ceil((2 * count) / MOST_SOLUTIONS) - 1 || 1;
  const part = (column: Float64Array): Float64Array =>
    column.filter((_, i) => {
      const back = time.length - i;
      return back <= count && (back <= MOST_SOLUTIONS / 2 || back % stride === 0);
    });
  return { time: part(time), distanceMm: part(path.distanceMm), sigmaMm: part(path.sigmaMm) };
}

/** Fits a steady rate and one curve to a path, under one mix of noise. */
class CurveFitter {
  private readonly steady: NoiseFit;
  private readonly squares: number;
  private readonly logLikelihood: number;

  constructor({ time, distanceMm, sigmaMm }: Path, flickerRatio: number) {
    const columns = byComponent(() => sigmaMm);
    const processes = flickerProcesses({ time, offsetMm: columns, sigmaMm: columns });
    const filter = new NoiseFilter(processes, sigmaMm, flickerRatio * median(sigmaMm));
    const days = time.map((one) => (one - time[0]) / DAY_S);
    this.steady = new NoiseFit(filter, distanceMm, [days.map(() => 1), days]);
    this.squares = this.steady.squares;
    this.logLikelihood = this.steady.logLikelihood();
  }

  /** The noise's scale is left free, so a slope that moves by fits gets a wide window. */
  fit(curve: Float64Array): { size: number; logLikelihood: number } {
    const { steady, squares } = this;
    const whitened = steady.filter.whiten(curve);
    let information = dotProduct(whitened, whitened);
    for (const direction of steady.directions) information -= dotProduct(whitened, direction) ** 2;
    const size = Math.max(dotProduct(whitened, steady.residuals) / information, 0) || 0;
    const left = Math.max(squares - size ** 2 * information, 1e-9 * squares);
    const gain = ((curve.length - 3) * Math.log(squares / left) + Math.log(squares)) / 2;
    return { size, logLikelihood: this.logLikelihood + gain };
  }
}

/** Each law, time of failure and onset, with a speed that jumps at the onset or grows from it. */
function trialsOf(
  { time }: Path,
  fitters: readonly CurveFitter[],
  laws: typeof LAWS,
  onsets: readonly number[],
): Trial[] {
  const last = time.length - 1;
  const trials: Trial[] = [];
  const curve = new Float64Array(time.length);
  for (const { exponent, share } of laws) {
    for (const [lead, leadS] of LEADS_S.entries()) {
      const daysLeft = time.map((one) => (time[last] + leadS - one) / DAY_S);
      const distance = daysLeft.map((days) =>
        exponent === 1 ? -Math.log(days) : days ** (1 - exponent) / (exponent - 1),
      );
      for (const onset of onsets) {
        const firstSpeed = daysLeft[onset] ** -exponent;
        const sure = last - UNCONFIRMED_SOLUTIONS;
        const gain =
          distance[sure] - distance[onset] - firstSpeed * (daysLeft[onset] - daysLeft[sure]);
        curve.fill(0, 0, onset);
        for (const isGradual of [false, true]) {
          const taken = isGradual ? firstSpeed : 0;
          for (let i = onset; i <= last; i++)
            curve[i] = distance[i] - distance[onset] - taken * (daysLeft[onset] - daysLeft[i]);
          const logShare = Math.log(share * (isGradual ? GRADUAL_SHARE : 1 - GRADUAL_SHARE));
          for (const fitter of fitters) {
            const { size, logLikelihood } = fitter.fit(curve);
            const logBelief = logLikelihood + logShare;
            if (Number.isFinite(logBelief))
              trials.push({ logBelief, lead, onset, fitter, gainMm: size * gain });
          }
        }
      }
    }
  }
  return trials;
}

/** A first pass over few onsets and one law chooses the mix of noise, and the onsets worth trying. */
function searchCurves(path: Path): Trial[] {
  const count = path.time.length;
  const fitters = FLICKER_RATIOS.map((ratio) => new CurveFitter(path, ratio));
  const coarse = growingCounts(LEAST_SOLUTIONS, count, 1.3).map((n) => count - n);
  const first = trialsOf(path, fitters, LAWS.slice(0, 1), coarse);
  const best = greatest(first, ({ logBelief }) => logBelief);
  if (!best) return [];
  const plausible = first.filter(
    ({ logBelief }) => logBelief >= best.logBelief - PLAUSIBLE_LOG_ODDS,
  );
  const reach = Math.ceil(0.3 * (count - best.onset));
  const near = range(best.onset - reach, best.onset + reach + 1, Math.ceil(reach / 10));
  const onsets = [...new Set([...plausible.map(({ onset }) => onset), ...near])];
  const possible = onsets.filter((onset) => onset >= 0 && onset <= count - LEAST_SOLUTIONS);
  return trialsOf(path, [...new Set([fitters[0], best.fitter])], LAWS, possible);
}

/** The time to failure below which a share of the belief lies. */
function leadAt(beliefs: Float64Array, share: number): number {
  let left = share * beliefs.reduce((sum, belief) => sum + belief);
  for (const [lead, belief] of beliefs.entries()) {
    if (belief >= left) return LEADS_S[lead] * LEAD_RATIO ** (left / belief - 0.5);
    left -= belief;
  }
  return LEADS_S[LEADS_S.length - 1];
}

/**
 * When the slope fails if it goes on so. Near failure the inverse of the speed falls about linearly
 * to zero (Fukuzono 1985; Voight 1988). The integral of that law is fitted, since differences would
 * double the noise, and every onset and exponent counts by how well it fits. Undefined if the data
 * sets no date.
 */
export function forecastFailure({ path: whole, onset }: Acceleration): FailureForecast | undefined {
  const path = relevantPart(whole, onset);
  const trials = searchCurves(path);
  const best = greatest(trials, ({ logBelief }) => logBelief);
  if (!best) return undefined;
  const beliefs = new Float64Array(LEADS_S.length);
  for (const { lead, logBelief } of trials) beliefs[lead] += Math.exp(logBelief - best.logBelief);
  const [leastS, likelyS, mostS] = [TAIL_SHARE, 0.5, 1 - TAIL_SHARE].map((s) => leadAt(beliefs, s));
  const now = path.time[path.time.length - 1];
  const isClear = best.gainMm >= LEAST_GAIN_SIGMAS * median(path.sigmaMm);
  if (!isClear || mostS > MOST_LEAD_RATIO * (now - path.time[best.onset])) return undefined;
  return {
    earliest: Math.round(now + Math.min(leastS, (1 - EARLY_SHARE) * likelyS)),
    likely: Math.round(now + likelyS),
    latest: Math.round(now + Math.max(mostS, (1 + LATE_SHARE) * likelyS)),
  };
}
