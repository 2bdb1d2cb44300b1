import { quantileSorted } from 'd3-array';

/** In the units of a figure's view box. */
export type Point = readonly [x: number, y: number];

/** A tenth of a unit is finer than print, and keeps the file small. */
export const tenth = (value: number): number => Math.round(value * 10) / 10;

export function linePath(points: readonly Point[]): string {
  return points.length === 0
    ? ''
    : `M${points.map(([x, y]) => `${tenth(x)} ${tenth(y)}`).join(' ')}`;
}

/** Strokes of no length, which round or square caps turn into markers. */
export function dotsPath(points: readonly Point[]): string {
  return points.map(([x, y]) => `M${tenth(x)} ${tenth(y)}h0`).join('');
}

export function barPath(x: number, fromY: number, toY: number): string {
  return `M${tenth(x)} ${tenth(fromY)}V${tenth(toY)}`;
}

export const COLUMN_WIDTH = 2;
/** In a column. So few have no central half to speak of. */
const MOST_POINTS_AS_DOTS = 2;

/**
 * Any number of points as a bounded number of upright strokes. `all` reaches each column's
 * extremes, so that thinning hides no spike; `middle` covers its central half.
 */
export function columnPaths(points: readonly Point[]): { all: string; middle: string } {
  const columns = new Map<number, number[]>();
  for (const [x, y] of points) {
    const column = Math.round(x / COLUMN_WIDTH) * COLUMN_WIDTH;
    const heights = columns.get(column) ?? [];
    if (heights.push(Math.round(y)) === 1) columns.set(column, heights);
  }
  for (const heights of columns.values()) heights.sort((a, b) => a - b);
  let [all, middle] = ['', ''];
  for (const [x, heights] of columns) {
    const between = (low: number, high: number): string =>
      barPath(x, quantileSorted(heights, low) ?? 0, quantileSorted(heights, high) ?? 0);
    if (heights.length <= MOST_POINTS_AS_DOTS) {
      middle += dotsPath(heights.map((y) => [x, y]));
    } else {
      all += between(0, 1);
      middle += between(0.25, 0.75);
    }
  }
  return { all, middle };
}
