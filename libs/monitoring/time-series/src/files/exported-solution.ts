import type { Ecef, GpsTime } from '@groundshift/geodesy';
import type { ByComponent } from '../series';

/** A solution with coordinates, as other programs' formats need it. */
export interface ExportedSolution {
  station: string;
  start: GpsTime;
  end: GpsTime;
  fixed: boolean;
  /** The marker. For a pair, that of its second station. */
  position: Ecef;
  offsetMm: ByComponent;
  sigmaMm: ByComponent;
  /** East-north, east-up and north-up. Default: none. */
  correlation?: readonly [number, number, number];
}

/** A text format that can be streamed. Both parts end with a line break. */
export interface SeriesWriter {
  header: string;
  line(solution: ExportedSolution): string;
}

/** A number right-aligned in a column, with a space in front even when it overflows. */
export function field(value: number, width: number, decimals: number): string {
  return ` ${value.toFixed(decimals).padStart(width)}`;
}
