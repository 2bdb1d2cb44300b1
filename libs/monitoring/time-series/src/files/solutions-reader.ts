import { InputError } from '@groundshift/diagnostics';
import { DAY_S, type Ecef, localFrame, toEnu } from '@groundshift/geodesy';
import { MODES } from '@groundshift/solutions';
import { CellError, parseDate, parseDecimal, readSheet, type SheetRow } from '@groundshift/tables';
import { byComponent, COMPONENTS, type SeriesPoint } from '../series';
import { SeriesCollector, type SeriesFile } from './series-file';

const REQUIRED = ['station', 'start', 'east_mm', 'north_mm', 'up_mm'];
const SIGMAS = COMPONENTS.map((component) => `sigma_${component}_mm`);
const STATUSES = ['fixed', 'float', 'rejected'] as const;
/** Without sigmas all solutions weigh the same, and the noise is found from their scatter. */
const ASSUMED_SIGMA_MM = 1;
/** Far above the rounding of the coordinates. */
const ORIGIN_TOLERANCE_MM = 1;
/** Coordinates nearer to the Earth's centre are the vector of a pair. */
const LEAST_RADIUS_M = 6e6;

/** `East (mm)` is `east_mm`. */
function columnName(heading: string): string {
  return (
    heading
      .normalize('NFKC')
      .toLowerCase()
      .match(/[a-z]+/g) ?? []
  ).join('_');
}

class SolutionRow {
  constructor(
    private readonly columns: string[],
    private readonly cells: string[],
  ) {}

  text(column: string): string {
    return this.cells[this.columns.indexOf(column)] ?? '';
  }

  /** Undefined if the file has no such column. */
  word<Word extends string>(column: string, words: readonly Word[]): Word | undefined {
    if (!this.columns.includes(column)) return undefined;
    return this.read(column, `one of ${words.join(', ')}`, (text) =>
      words.find((word) => word === text.toLowerCase()),
    );
  }

  point(): SeriesPoint {
    const start = this.read('start', 'a date', parseDate);
    const end = this.columns.includes('end')
      ? this.read('end', 'a date', parseDate)
      : start + DAY_S;
    if (end < start) throw new CellError('the session ends before it starts');
    const sigmaOf = (column: string): number =>
      this.columns.includes(column)
        ? this.read(column, 'a number', parseDecimal)
        : ASSUMED_SIGMA_MM;
    const sigmaMm = byComponent((component) => sigmaOf(`sigma_${component}_mm`));
    if (Math.min(...Object.values(sigmaMm)) < 0) throw new CellError('a sigma is negative');
    const offsetMm = byComponent((c) => this.read(`${c}_mm`, 'a number', parseDecimal));
    return { time: (start + end) / 2, offsetMm, sigmaMm };
  }

  /** Undefined unless the row has a station's coordinates. */
  position(): Ecef | undefined {
    const [x, y, z] = ['x_m', 'y_m', 'z_m'].map((name) => parseDecimal(this.text(name)) ?? NaN);
    return Math.hypot(x, y, z) > LEAST_RADIUS_M ? [x, y, z] : undefined;
  }

  private read<Value>(
    column: string,
    kind: string,
    parse: (text: string) => Value | undefined,
  ): Value {
    const text = this.text(column);
    try {
      const value = parse(text);
      if (value === undefined) throw new CellError(`is not ${kind}`);
      return value;
    } catch (error) {
      throw error instanceof CellError
        ? new CellError(`${column} "${text}" ${error.message}`)
        : error;
    }
  }
}

/** Files of separate runs count from separate origins, and joined they would show false steps. */
function originCheck(
  first: SeriesPoint,
  origin: Ecef,
): (point: SeriesPoint, position: Ecef) => boolean {
  const frame = localFrame(origin);
  return ({ offsetMm }, position) =>
    toEnu(position, origin, frame).every((movedM, axis) => {
      const statedMm = offsetMm[COMPONENTS[axis]] - first.offsetMm[COMPONENTS[axis]];
      return Math.abs(1000 * movedM - statedMm) <= ORIGIN_TOLERANCE_MM;
    });
}

function checkedColumns({ cells, line }: SheetRow, file: string): string[] {
  const columns = cells.map(columnName);
  const missing = REQUIRED.filter((name) => !columns.includes(name));
  const repeated = [...REQUIRED, ...SIGMAS].find(
    (name) => columns.indexOf(name) !== columns.lastIndexOf(name),
  );
  if (missing.length === 0 && !repeated) return columns;
  const reason = repeated
    ? `two columns are headed ${repeated}`
    : `the header lacks ${missing.join(', ')}`;
  throw new InputError('solutions-header', reason, { file, line });
}

/** The `solutions.csv` that `process` writes. Undefined if no line looks like its header. */
export function readSolutions(bytes: Uint8Array, file: string): SeriesFile | undefined {
  const sheet = readSheet(bytes, file, (cells) => {
    const known = cells.filter((cell) => REQUIRED.includes(columnName(cell))).length;
    return known > 1 ? known : 0;
  });
  if (!sheet) return undefined;
  const columns = checkedColumns(sheet.header, file);
  const collector = new SeriesCollector(file);
  if (SIGMAS.some((name) => !columns.includes(name))) {
    collector.warn('no-sigmas', 'a column of sigmas is missing, so all solutions weigh the same');
  }
  const originChecks = new Map<string, ReturnType<typeof originCheck>>();

  const checkOrigin = (line: number, station: string, point: SeriesPoint, position: Ecef): void => {
    const keepsOrigin = originChecks.get(station) ?? originCheck(point, position);
    const kept = keepsOrigin(point, position);
    originChecks.set(station, kept ? keepsOrigin : () => true);
    if (kept) return;
    const text = `the offsets of ${station} no longer agree with its coordinates. Files of separate runs count from separate origins, and show a false step where they are joined`;
    collector.warn('origin-changed', text, { line });
  };

  for (const { line, cells } of sheet.rows) {
    const row = new SolutionRow(columns, cells);
    const station = row.text('station');
    try {
      if (station === '') throw new CellError('the station is blank');
      if (cells.slice(columns.length).some(Boolean))
        throw new CellError('there are more cells than headings');
      const mode = row.word('mode', MODES) ?? null;
      const status = row.word('status', STATUSES);
      const point = status === 'rejected' ? undefined : row.point();
      const [master] = row.text('references').split(' ');
      collector.add(line, station, mode, point && { ...point, fixed: status !== 'float', master });
      const position = row.position();
      if (point && position) checkOrigin(line, station, point, position);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      collector.leaveOut(line, error.message);
    }
  }
  return collector.finish();
}
