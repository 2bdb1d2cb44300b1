import { median } from '@groundshift/estimation';
import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { type Mode, MODES_BEST_FIRST } from '@groundshift/solutions';
import { bisector, group, max, sort } from 'd3-array';
import { MEDIAN_NOISE_FACTOR, robustSigma } from './robust-statistics';
import { byComponent, type ByComponent, type Series, seriesOf, type SeriesPoint } from './series';

/** A mode that fixes fewer of the sessions than this is too patchy for the others to be tied to. */
const LEAST_LEADING_SHARE = 0.5;
/** A tie rests on this many shared sessions, or on two days of them if those are more. */
const TIE_SESSIONS = 15;
const TIE_SPAN_S = 2 * DAY_S;
/** Without shared sessions, this many solutions on each side of the seam give its height. */
const SEAM_SESSIONS = 5;
/** Modes were seen to differ by up to 41 mm in the plane. A higher seam is the ground's doing. */
const MOST_SEAM_MM: ByComponent = { east: 60, north: 60, up: 120 };
/** The errors of float solutions have far longer tails than their sigmas say. */
const FLOAT_SIGMA_FACTOR = 3;

/** A usable solution in any mode. */
export interface ModePoint extends SeriesPoint {
  mode: Mode;
  fixed: boolean;
  /** The reference that it was solved against, where that is known. */
  master?: string;
}

export interface JoinedSeries {
  /** The leading mode, at whose level the series stands. */
  mode: Mode;
  series: Series;
  /** What a reader must know about the solutions of other modes. */
  notes: string[];
}

/** What is taken from the solutions of one source to bring them to the leading one's level. */
interface Tie {
  offsetMm: ByComponent;
  /** No solution of the source is taken to be surer than this. */
  scatterMm: ByComponent;
  sigmaMm: ByComponent;
}

const ZERO = byComponent(() => 0);
const indexAt = bisector(({ time }: { time: GpsTime }) => time);

/** The ionosphere gives each uncorrected baseline a bias of its own. */
function sourceOf({ mode, master }: ModePoint): string {
  return mode === 'direct' ? `direct ${master ?? ''}` : mode;
}

function rankOf({ mode, fixed }: ModePoint): number {
  return MODES_BEST_FIRST.indexOf(mode) + (fixed ? 0 : MODES_BEST_FIRST.length);
}

/** The solutions of the best source that has at least half as many fixed ones as any other. */
function leadingOf(points: readonly ModePoint[]): ModePoint[] {
  const fixed = points.filter((point) => point.fixed);
  const sources = [...group(fixed.length > 0 ? fixed : points, sourceOf).values()];
  const most = max(sources, (own) => own.length) ?? 0;
  return sort(
    sources.filter((own) => own.length >= LEAST_LEADING_SHARE * most),
    ([first]) => rankOf(first),
    (own) => -own.length,
  )[0];
}

function mediansOf(points: readonly SeriesPoint[], field: 'offsetMm' | 'sigmaMm'): ByComponent {
  return byComponent((c) => median(Float64Array.from(points, (point) => point[field][c])));
}

/** From the latest shared sessions before a moment, or the first ones if too few lie before it. */
function tieAt(differences: readonly SeriesPoint[], time: GpsTime): Tie {
  const end = Math.max(indexAt.left(differences, time), TIE_SESSIONS);
  const start = Math.min(end - TIE_SESSIONS, indexAt.left(differences, time - TIE_SPAN_S));
  const near = differences.slice(start, end);
  const statedMm = mediansOf(near, 'sigmaMm');
  const scatterMm = byComponent((c) =>
    robustSigma(Float64Array.from(near, ({ offsetMm }) => offsetMm[c])),
  );
  const count = Math.min(near.length, TIE_SESSIONS);
  return {
    offsetMm: mediansOf(near, 'offsetMm'),
    scatterMm,
    sigmaMm: byComponent(
      (c) => (MEDIAN_NOISE_FACTOR * Math.max(scatterMm[c], statedMm[c])) / Math.sqrt(count),
    ),
  };
}

/** For a source that shares no fixed session with the leading one: it starts where the series stood. */
function seamTie(own: readonly ModePoint[], joined: readonly SeriesPoint[]): Tie {
  const at = indexAt.left(joined, own[0].time);
  const [near, beside] =
    at > 0
      ? [own.slice(0, SEAM_SESSIONS), joined.slice(Math.max(at - SEAM_SESSIONS, 0), at)]
      : [
          own.filter(({ time }) => time < joined[0].time).slice(-SEAM_SESSIONS),
          joined.slice(0, SEAM_SESSIONS),
        ];
  const [level, other] = [near, beside].map((side) => mediansOf(side, 'offsetMm'));
  const seamMm = byComponent((c) => level[c] - other[c]);
  const sigmaMm = mediansOf(near, 'sigmaMm');
  const isBias = Object.values(byComponent((c) => Math.abs(seamMm[c]) <= MOST_SEAM_MM[c]));
  return { offsetMm: isBias.every(Boolean) ? seamMm : ZERO, scatterMm: ZERO, sigmaMm };
}

function tied(point: ModePoint, tie?: Tie): SeriesPoint {
  if (!tie && point.fixed) return point;
  const factor = point.fixed ? 1 : FLOAT_SIGMA_FACTOR;
  const { offsetMm = ZERO, scatterMm = ZERO, sigmaMm = ZERO } = tie ?? {};
  return {
    time: point.time,
    offsetMm: byComponent((c) => point.offsetMm[c] - offsetMm[c]),
    sigmaMm: byComponent((c) =>
      Math.hypot(Math.max(factor * point.sigmaMm[c], scatterMm[c]), sigmaMm[c]),
    ),
  };
}

function differencesFrom(leading: readonly ModePoint[], own: readonly ModePoint[]): SeriesPoint[] {
  return own.flatMap(({ time, offsetMm, sigmaMm, fixed }) => {
    const other = leading.at(indexAt.left(leading, time));
    if (other?.time !== time || fixed !== other.fixed) return [];
    return {
      time,
      offsetMm: byComponent((c) => offsetMm[c] - other.offsetMm[c]),
      sigmaMm: byComponent((c) => Math.hypot(sigmaMm[c], other.sigmaMm[c])),
    };
  });
}

/** One solution for each session: a fixed one before a float one, and then the best mode. */
function bestOfEachSession(ascending: readonly ModePoint[]): ModePoint[] {
  const best: ModePoint[] = [];
  for (const point of ascending) {
    const last = best.at(-1);
    if (last?.time !== point.time) best.push(point);
    else if (rankOf(point) < rankOf(last)) best[best.length - 1] = point;
  }
  return best;
}

/**
 * The best evidence of each session as one series. The modes differ by offsets of centimetres, so
 * each is first brought to the leading mode's level. Undefined without any solution.
 */
export function joinModes(points: readonly ModePoint[]): JoinedSeries | undefined {
  if (points.length === 0) return undefined;
  const ascending = points.toSorted((a, b) => a.time - b.time);
  const leading = leadingOf(ascending);
  const [{ mode }, leadingSource] = [leading[0], sourceOf(leading[0])];
  const best = bestOfEachSession(ascending);
  const borrowed = group(
    best.filter((point) => sourceOf(point) !== leadingSource),
    sourceOf,
  );
  const joined = best.flatMap((point) => (sourceOf(point) === leadingSource ? tied(point) : []));
  const untied: ModePoint[][] = [];
  for (const [source, own] of borrowed) {
    const all = ascending.filter((point) => sourceOf(point) === source);
    const differences = differencesFrom(leading, all);
    if (differences.length === 0) untied.push(own);
    else {
      let tie: Tie | undefined;
      for (const [index, point] of own.entries()) {
        // One tie serves a whole run of sessions, or the leading mode's noise would enter it.
        const continues = best[indexAt.left(best, point.time) - 1] === own[index - 1];
        tie = tie && continues ? tie : tieAt(differences, point.time);
        joined.push(tied(point, tie));
      }
    }
  }
  for (const own of untied) {
    joined.sort((a, b) => a.time - b.time);
    const tie = joined.length > 0 ? seamTie(own, joined) : undefined;
    for (const point of own) joined.push(tied(point, tie));
  }
  const others = best.length - best.filter((point) => point.mode === mode).length;
  const notes = [
    others > 0 &&
      `${others} of ${best.length} solutions come from other modes, brought to the level of ${mode}.`,
    untied.length > 0 &&
      'Some solutions share no session with the rest, because the mode or the master changed. ' +
        `A step of under ${MOST_SEAM_MM.east} mm at that change cannot be seen.`,
  ].filter((note) => note !== false);
  return { mode, series: seriesOf(joined), notes };
}
