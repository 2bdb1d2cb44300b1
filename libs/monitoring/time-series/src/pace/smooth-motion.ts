import type { GpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { type AnalysedSeries, groundMovement, timeOf } from '../datum';
import { findOutliers } from '../motion/outliers';
import { noiseMm, noiseScale } from '../noise-level';
import {
  byComponent,
  type ByComponent,
  COMPONENTS,
  filterSeries,
  indexFrom,
  type Series,
  sessionS,
  sliceSeries,
} from '../series';
import { movementMm } from '../session-movement';

/** A year of daily solutions, or ten weeks of hourly ones. */
const MOST_SOLUTIONS = 1680;
const NOISE_SOLUTIONS = 400;
/** A jump is a step, and not part of a surge, when it is so many times the changes beside it. */
const LONE_JUMP_RATIO = 4;
const LONE_JUMP_SIGMAS = 5;

/** The change of position at a solution, beyond what the rate on both sides of it explains. */
function loneJumpMm(series: Series, index: number, isDetected: boolean): ByComponent | undefined {
  const { time, offsetMm, sigmaMm } = series;
  const [from, to] = [Math.max(index - 3, 0), Math.min(index + 2, time.length - 1)];
  if (to === index) return undefined;
  const share =
    (time[index] - time[index - 1]) / (time[to] - time[index] + time[index - 1] - time[from]);
  const changeMm = byComponent((c) => offsetMm[c][index] - offsetMm[c][index - 1]);
  const usualMm = byComponent((c) => share * (offsetMm[c][to] - offsetMm[c][from] - changeMm[c]));
  const jumpMm = byComponent((c) => changeMm[c] - usualMm[c]);
  const noise = byComponent((c) => Math.hypot(sigmaMm[c][index], sigmaMm[c][index - 1]));
  const along = (mm: ByComponent): number =>
    COMPONENTS.reduce((sum, c) => sum + (mm[c] * jumpMm[c]) / noise[c] ** 2, 0);
  const isLone = along(jumpMm) >= LONE_JUMP_RATIO * Math.abs(along(usualMm));
  return isLone && (isDetected || along(jumpMm) >= LONE_JUMP_SIGMAS ** 2) ? jumpMm : undefined;
}

function subtractFrom({ offsetMm }: Series, index: number, sizeMm: ByComponent): void {
  for (const c of COMPONENTS) {
    for (let i = index; i < offsetMm[c].length; i++) offsetMm[c][i] -= sizeMm[c];
  }
}

function withoutSteps(series: Series, seen: readonly Movement[], detected: GpsTime[]): Series {
  const level = { ...series, offsetMm: byComponent((c) => series.offsetMm[c].slice()) };
  const halfS = sessionS(series) / 2;
  for (const step of seen.filter(({ kind }) => kind === 'step'))
    subtractFrom(level, indexFrom(series, step.time - halfS + 1), movementMm(step).value);
  const marked = new Set(detected.map((time) => indexFrom(series, time)));
  for (let index = 1; index < series.time.length; index++) {
    const jumpMm = loneJumpMm(level, index, marked.has(index));
    if (jumpMm) subtractFrom(level, index, jumpMm);
  }
  return level;
}

/**
 * The latest part of a series without its outliers and its lone steps, and with its measured noise
 * for sigmas. The last solution stays as it is, since nothing shows yet what kind of change it made.
 */
export function smoothMotion(analysed: AnalysedSeries): Series {
  const latest = sliceSeries(
    groundMovement({ ...analysed, analysis: { ...analysed.analysis, scatter_mm: null } }),
    -MOST_SOLUTIONS,
  );
  const outliers = findOutliers(latest);
  const lastKept = latest.time.findLastIndex((_, index) => !outliers.has(index));
  const kept = filterSeries(latest, (_, index) => index > lastKept || !outliers.has(index));
  const series = { ...kept, sigmaMm: noiseMm(kept, noiseScale(kept, NOISE_SOLUTIONS, 'curving')) };
  const detected = analysed.analysis.steps.map(({ time }) => timeOf(time));
  return withoutSteps(series, analysed.movements ?? [], detected);
}
