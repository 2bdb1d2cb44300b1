import { placed, type Warning } from '@groundshift/diagnostics';
import { formatGpsTime } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/solutions';
import type { ModePoint } from '../join-modes';
import { COMPONENTS, type Series, seriesOf, type SeriesPoint } from '../series';

export type FilePoint = SeriesPoint & Partial<Pick<ModePoint, 'fixed' | 'master'>>;

export interface NamedSeries {
  station: string;
  /** Null where the file names none. */
  mode: Mode | null;
  series: Series;
  /** The same solutions, with what the file says of their status and their master. */
  points: FilePoint[];
}

export interface SeriesFile {
  /** In the order of their first rows. */
  series: NamedSeries[];
  warnings: Warning[];
}

/** A damaged file has the same fault in thousands of lines. */
const MOST_NAMED_LINES = 10;

/** Gathers the rows of a file by station and mode, and keeps count of those that are left out. */
export class SeriesCollector {
  private readonly groups = new Map<
    string,
    Pick<NamedSeries, 'station' | 'mode'> & { points: Map<number, FilePoint> }
  >();
  private readonly warnings: Warning[] = [];
  private leftOut = 0;

  constructor(private readonly file: string) {}

  /** Without a point, the session was tried and rejected. */
  add(line: number, station: string, mode: Mode | null, point?: FilePoint): void {
    const key = `${mode} ${station.toUpperCase()}`;
    const group = this.groups.get(key) ?? { station, mode, points: new Map<number, FilePoint>() };
    this.groups.set(key, group);
    if (!point) return;
    const earlier = group.points.get(point.time);
    if (earlier && COMPONENTS.some((c) => earlier.offsetMm[c] !== point.offsetMm[c])) {
      const time = formatGpsTime(point.time);
      this.leaveOut(line, `${station} has another solution for ${time} further up`);
    } else {
      group.points.set(point.time, point);
    }
  }

  leaveOut(line: number, reason: string): void {
    if (++this.leftOut > MOST_NAMED_LINES) return;
    this.warn('row-left-out', `${reason}; the line is left out`, { line, leftOut: true });
  }

  warn(
    code: string,
    text: string,
    { line, leftOut }: Pick<Warning, 'line' | 'leftOut'> = {},
  ): void {
    const { file } = this;
    this.warnings.push({ code, message: placed(text, { file, line }), file, line, leftOut });
  }

  finish(): SeriesFile {
    const unnamed = this.leftOut - MOST_NAMED_LINES;
    if (unnamed > 0)
      this.warn('row-left-out', `${unnamed} more lines are left out`, { leftOut: true });
    const series = [...this.groups.values()].map(({ points, ...names }) => ({
      ...names,
      series: seriesOf([...points.values()]),
      points: [...points.values()],
    }));
    return { series, warnings: this.warnings };
  }
}
