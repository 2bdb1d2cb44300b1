import { DAY_S, fromModifiedJulianDate, type GpsTime } from '@groundshift/geodesy';
import { CellError, parseDecimal } from '@groundshift/tables';
import { byComponent, type SeriesPoint } from '../series';
import { SeriesCollector, type SeriesFile } from './series-file';
import { fromDecimalYear } from './tenv3-time';

const YEAR_COLUMN = 2;
const MJD_COLUMN = 3;
/** The whole metres; the fraction follows. */
const OFFSET_COLUMNS = { east: 7, north: 9, up: 11 };
const SIGMA_COLUMNS = { east: 14, north: 15, up: 16 };
/** The older form. The newer one adds latitude, longitude and height. */
const LEAST_COLUMNS = 20;
/** A decimal year that is finer than this gives a time of day; a coarser one only the day. */
const DAILY_DECIMALS = 5;
const ROW_START = /^[ \t]*\S+[ \t]+\d\d[a-z]{3}\d\d[ \t]+\d{4}[.,]\d+\s/im;
const NO_ROW = /^\s*($|[#%]|site\s+YYMMMDD)/i;

export function isTenv3(text: string): boolean {
  return ROW_START.test(text);
}

function numberIn(cells: string[], column: number): number {
  const value = parseDecimal(cells[column]);
  if (value === undefined)
    throw new CellError(`column ${column + 1}, "${cells[column]}", is not a number`);
  return value;
}

function timeOf(cells: string[]): GpsTime {
  const noon = fromModifiedJulianDate(Math.floor(numberIn(cells, MJD_COLUMN))) + DAY_S / 2;
  const time = fromDecimalYear(numberIn(cells, YEAR_COLUMN));
  if (!(Math.abs(time - noon) <= DAY_S) || !/^\d{4}[.,]/.test(cells[YEAR_COLUMN])) {
    throw new CellError(`the year ${cells[YEAR_COLUMN]} and the MJD ${cells[MJD_COLUMN]} disagree`);
  }
  const decimals = cells[YEAR_COLUMN].length - 'yyyy.'.length;
  return decimals > DAILY_DECIMALS ? Math.round(time) : noon;
}

function pointOf(cells: string[]): SeriesPoint {
  if (cells.length < LEAST_COLUMNS) {
    throw new CellError(`a tenv3 row has ${LEAST_COLUMNS} columns or more, not ${cells.length}`);
  }
  const sigmaMm = byComponent((component) => 1000 * numberIn(cells, SIGMA_COLUMNS[component]));
  if (Math.min(...Object.values(sigmaMm)) < 0) throw new CellError('a sigma is negative');
  const metresAt = (column: number): number =>
    numberIn(cells, column) + numberIn(cells, column + 1);
  return {
    time: timeOf(cells),
    offsetMm: byComponent((component) => 1000 * metresAt(OFFSET_COLUMNS[component])),
    sigmaMm,
  };
}

/** The Nevada Geodetic Laboratory's format. Offsets count from each station's first row. */
export function readTenv3(text: string, file: string): SeriesFile {
  const collector = new SeriesCollector(file);
  const origins = new Map<string, SeriesPoint>();
  text.split(/\r*\n|\r/).forEach((line, index) => {
    // DOS ends a file with Ctrl-Z.
    if (NO_ROW.test(line) || line.startsWith('\x1a')) return;
    const cells = line.trim().split(/\s+/);
    try {
      const point = pointOf(cells);
      const origin = origins.get(cells[0].toUpperCase()) ?? point;
      origins.set(cells[0].toUpperCase(), origin);
      const offsetMm = byComponent((c) => point.offsetMm[c] - origin.offsetMm[c]);
      collector.add(index + 1, cells[0], null, { ...point, offsetMm });
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      collector.leaveOut(index + 1, error.message);
    }
  });
  return collector.finish();
}
