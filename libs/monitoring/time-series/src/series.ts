import { median } from '@groundshift/estimation';
import { DAY_S, type GpsTime } from '@groundshift/geodesy';

/** Keeps weights finite where a file gives a sigma of zero. */
const LEAST_SIGMA_MM = 0.001;

export const COMPONENTS = ['east', 'north', 'up'] as const;
export type Component = (typeof COMPONENTS)[number];
export type ByComponent<Value = number> = Record<Component, Value>;

/** One usable solution. Rejected sessions have no place in a series. */
export interface SeriesPoint {
  /** The middle of the session. */
  time: GpsTime;
  /** From the station's origin. */
  offsetMm: ByComponent;
  sigmaMm: ByComponent;
}

/** The solutions of one station in one mode, in columns, ascending in time. */
export interface Series {
  time: Float64Array;
  offsetMm: ByComponent<Float64Array>;
  sigmaMm: ByComponent<Float64Array>;
}

export function byComponent<Value>(valueOf: (component: Component) => Value): ByComponent<Value> {
  return { east: valueOf('east'), north: valueOf('north'), up: valueOf('up') };
}

/** The points may come in any order. */
export function seriesOf(points: readonly SeriesPoint[]): Series {
  const sorted = points.toSorted((a, b) => a.time - b.time);
  const column = (valueOf: (point: SeriesPoint) => number): Float64Array =>
    new Float64Array(sorted.map(valueOf));
  return {
    time: column((point) => point.time),
    offsetMm: byComponent((component) => column((point) => point.offsetMm[component])),
    sigmaMm: byComponent((component) =>
      column((point) => Math.max(point.sigmaMm[component], LEAST_SIGMA_MM)),
    ),
  };
}

/** The parts must follow each other in time. */
export function concatenated(parts: readonly Series[]): Series {
  const column = (of: (part: Series) => Float64Array): Float64Array => {
    const whole = new Float64Array(parts.reduce((length, { time }) => length + time.length, 0));
    parts.reduce((at, part) => (whole.set(of(part), at), at + part.time.length), 0);
    return whole;
  };
  return {
    time: column(({ time }) => time),
    offsetMm: byComponent((component) => column(({ offsetMm }) => offsetMm[component])),
    sigmaMm: byComponent((component) => column(({ sigmaMm }) => sigmaMm[component])),
  };
}

export function pointAt(series: Series, index: number): SeriesPoint {
  return {
    time: series.time[index],
    offsetMm: byComponent((component) => series.offsetMm[component][index]),
    sigmaMm: byComponent((component) => series.sigmaMm[component][index]),
  };
}

function mapColumns(series: Series, change: (column: Float64Array) => Float64Array): Series {
  return {
    time: change(series.time),
    offsetMm: byComponent((component) => change(series.offsetMm[component])),
    sigmaMm: byComponent((component) => change(series.sigmaMm[component])),
  };
}

/** A view, with indices as in `Array.slice`. */
export function sliceSeries(series: Series, start: number, end?: number): Series {
  return mapColumns(series, (column) => column.subarray(start, end));
}

export function filterSeries(
  series: Series,
  keep: (time: GpsTime, index: number) => boolean,
): Series {
  const kept = Array.from(series.time, keep);
  if (!kept.includes(false)) return series;
  return mapColumns(series, (column) => column.filter((_, index) => kept[index]));
}

/** The index of the first solution at or after a moment; the length if there is none. */
export function indexFrom({ time }: Series, moment: GpsTime): number {
  let [low, high] = [0, time.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (time[middle] < moment) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The usual time from one solution to the next. */
export function intervalS({ time }: Series): number {
  const gapsS = time.subarray(1).map((later, index) => later - time[index]);
  return median(gapsS) || DAY_S;
}

/** The length of a session, as far as a series shows it. None is longer than a day. */
export function sessionS(series: Series): number {
  return Math.min(intervalS(series), DAY_S);
}

/** The second series less the first, at the times that both have. Their errors count as independent. */
export function differenceSeries(first: Series, second: Series): Series {
  const points = Array.from(second.time).flatMap((time, index): SeriesPoint[] => {
    const match = indexFrom(first, time);
    if (first.time[match] !== time) return [];
    const offsetMm = byComponent((c) => second.offsetMm[c][index] - first.offsetMm[c][match]);
    const sigmaMm = byComponent((c) =>
      Math.hypot(second.sigmaMm[c][index], first.sigmaMm[c][match]),
    );
    return [{ time, offsetMm, sigmaMm }];
  });
  return seriesOf(points);
}
