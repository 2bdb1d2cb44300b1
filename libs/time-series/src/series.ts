import type { GpsTime } from '@groundshift/geodesy';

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
    sigmaMm: byComponent((component) => column((point) => point.sigmaMm[component])),
  };
}
