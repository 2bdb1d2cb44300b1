import { InputError, placed, type Warning } from '@groundshift/diagnostics';
import { DAY_S, formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import { CellError, parseDate, parseDecimal, readSheet, type SheetRow } from '@groundshift/tables';
import { fromZone } from '../time-zone';
import { amountsOf, type Load, type LoadKind } from './load';

const TIME_HEADING =
  /^(date|time|day|timestamp|datetime|date[ _/-]*(and )?time|datum|zeit|uhrzeit|fecha|hora|data|ora|heure|日期|时间|时刻)(?![a-z])/i;
/** What loggers and spreadsheets write for no reading. */
const NO_READING = /^(|-+|n\/?a|nan|null|none|#n\/a|missing|m|-9999*(\.0*|\.9+)?|-?6999|-?7999)$/i;
const COUNTER_HEADING = /^(record|no\.?|nr\.?|id|index|row|#|序号|)$/i;
const KIND_WORDS: [LoadKind, RegExp][] = [
  ['rainfall', /rain|precip|niederschlag|pluie|lluvia|pioggia|雨|降水/i],
  ['pore-pressure', /pore|piezo|pressure|groundwater|渗压|孔隙|地下水/i],
  ['temperature', /temp|°c|温/i],
  ['reservoir', /reservoir|water.?level|lake|pool|headwater|stau|pegel|水位|^level/i],
];
const UNIT =
  /[([（]\s*([^)\]）]{1,16})\s*[)\]）]\s*$|(?:^|[_ ])(mm|cm|m|kpa|mpa|bar|ft|in|degc)(?:_|$)/i;
const SLASHED = /^(\d\d?)([-/])(\d\d?)\2(\d{4})(.*)$/;
const HAS_CLOCK = /\d:\d\d/;
const HAS_ZONE = /:\d\d(\.\d+)?\s*(Z|UTC|GPST?|[+-]\d\d:?(\d\d)?)$/i;
const MOST_NAMED_CELLS = 10;
/** A gauge of totals falls only when it is reset. Amounts fall about as often as they rise. */
const MOST_FALLS_OF_TOTALS = 0.15;

export interface LoadReading {
  /** Of times that name none. Default: UTC. */
  timeZone?: string;
  /** For dates such as 03/04/2021, where the file's other dates do not settle it. */
  dateOrder?: 'day-first' | 'month-first';
}

export interface LoadFile {
  loads: Load[];
  warnings: Warning[];
}

function dateOrderOf(dates: string[]): LoadReading['dateOrder'] {
  const parts = dates.flatMap((date) => [SLASHED.exec(date) ?? []]);
  const [dayFirst, monthFirst] = [1, 3].map((index) =>
    parts.some((match) => Number(match[index]) > 12),
  );
  return dayFirst === monthFirst ? undefined : dayFirst ? 'day-first' : 'month-first';
}

/** A date alone stands for the middle of its day, as a daily solution does. */
export function parseLoadTime(text: string, { timeZone, dateOrder }: LoadReading = {}): GpsTime {
  const match = dateOrder && SLASHED.exec(text);
  const [month, day] = dateOrder === 'day-first' ? [3, 1] : [1, 3];
  const dated = match ? `${match[4]}-${match[month]}-${match[day]}${match[5]}` : text;
  // Loggers write the end of a day as 24:00.
  const isEnd = /[T\s]24:00(:00)?$/.test(dated);
  const time = isEnd ? parseDate(dated.replace(/24:00(:00)?$/, '00:00')) + DAY_S : parseDate(dated);
  if (!HAS_CLOCK.test(text)) return time + DAY_S / 2;
  return timeZone && !HAS_ZONE.test(text) ? fromZone(timeZone, time) : time;
}

function areTotals(values: number[]): boolean {
  const changes = values
    .slice(1)
    .map((value, i) => value - values[i])
    .filter(Boolean);
  return (
    changes.length >= 10 &&
    changes.filter((change) => change < 0).length <= MOST_FALLS_OF_TOTALS * changes.length
  );
}

class LoadSheet {
  readonly warnings: Warning[] = [];
  private faults = 0;

  constructor(private readonly file: string) {}

  warn(code: string, text: string, more: Pick<Warning, 'line' | 'leftOut'> = {}): void {
    const { file } = this;
    this.warnings.push({ code, message: placed(text, { file, line: more.line }), file, ...more });
  }

  leaveOut(line: number, text: string): void {
    if (++this.faults <= MOST_NAMED_CELLS)
      this.warn('reading-left-out', `${text}; it is left out`, { line, leftOut: true });
  }

  finish(): Warning[] {
    const more = this.faults - MOST_NAMED_CELLS;
    if (more > 0)
      this.warn('reading-left-out', `${more} more readings are left out`, { leftOut: true });
    return this.warnings;
  }

  timed(
    rows: SheetRow[],
    timeColumns: number[],
    reading: LoadReading,
  ): (SheetRow & { time: GpsTime })[] {
    const textOf = ({ cells }: SheetRow): string =>
      timeColumns
        .map((column) => cells[column] ?? '')
        .join(' ')
        .trim();
    const dateOrder = reading.dateOrder ?? dateOrderOf(rows.map(textOf));
    return rows.flatMap((row) => {
      try {
        return { ...row, time: parseLoadTime(textOf(row), { ...reading, dateOrder }) };
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        const reason = `the time "${textOf(row)}" ${error.message}`;
        // Reading only the dates that happen to be plain would give a wrong series that looks right.
        if (error.message.includes('ambiguous'))
          throw new InputError('ambiguous-date', `${reason}, or say which comes first`, {
            file: this.file,
            line: row.line,
          });
        this.leaveOut(row.line, reason);
        return [];
      }
    });
  }

  loadOf(heading: string, column: number, rows: (SheetRow & { time: GpsTime })[]): Load[] {
    const filled = rows.filter(({ cells }) => !NO_READING.test(cells[column] ?? ''));
    const numbers = filled.map(({ cells }) => parseDecimal(cells[column]));
    if (numbers.filter((value) => value !== undefined).length * 2 <= filled.length) {
      this.warn('column-not-used', `the column "${heading}" holds no numbers, and is not used`);
      return [];
    }
    const readings = new Map<GpsTime, number>();
    for (const [index, { line, time, cells }] of filled.entries()) {
      const value = numbers[index];
      if (value === undefined) this.leaveOut(line, `${heading} "${cells[column]}" is not a number`);
      else if ((readings.get(time) ?? value) === value) readings.set(time, value);
      else
        this.leaveOut(line, `${heading} has another reading for ${formatGpsTime(time)} further up`);
    }
    const time = Float64Array.from(readings.keys()).sort();
    const values = Array.from(time, (one) => readings.get(one) ?? NaN);
    const kind = KIND_WORDS.find(([, words]) => words.test(heading))?.[0] ?? 'other';
    const [, bracketed, inName = ''] = UNIT.exec(heading) ?? ([] as (string | undefined)[]);
    const name =
      (bracketed ? heading.replace(UNIT, '') : heading)
        .replace(/[\s/]+/g, ' ')
        .trim()
        .slice(0, 100) || heading;
    const isTotal = kind === 'rainfall' && areTotals(values);
    if (isTotal)
      this.warn(
        'running-total',
        `"${heading}" is a running total, and is stored as the amounts between its readings`,
      );
    const value = Float64Array.from(isTotal ? amountsOf(values) : values);
    // Nothing says how much fell before a gauge's first total.
    const from = Number(isTotal);
    return [
      {
        name,
        kind,
        unit: bracketed ?? inName,
        time: time.subarray(from),
        value: value.subarray(from),
      },
    ];
  }
}

/** A table as people save it: a column of dates, perhaps one of times, and a column for each load. */
export function readLoads(bytes: Uint8Array, file: string, reading: LoadReading = {}): LoadFile {
  const isHeading = (cell: string): boolean => TIME_HEADING.test(cell) && cell.length <= 40;
  const sheet = readSheet(bytes, file, (cells) =>
    cells.length > 1 && cells.some(isHeading) ? 1 + Number(cells.slice(0, 2).some(isHeading)) : 0,
  );
  if (!sheet) {
    const reason = 'no line is a header with a column named date or time, beside one for each load';
    throw new InputError('loads-header', reason, { file });
  }
  const headings = sheet.header.cells;
  const named = headings.flatMap((heading, column) => (isHeading(heading) ? column : []));
  const isClock = (column: number): boolean =>
    sheet.rows.some(({ cells }) => /^\d\d?:\d\d/.test(cells[column] ?? ''));
  const timeColumns = [named.find((column) => !isClock(column)), named.find(isClock)].filter(
    (column) => column !== undefined,
  );
  const reader = new LoadSheet(file);
  const fitting = sheet.rows.filter(({ line, cells }) => {
    const isTooLong = cells.slice(headings.length).some(Boolean);
    if (isTooLong) reader.leaveOut(line, 'the line has more cells than the header');
    return !isTooLong;
  });
  const rows = reader.timed(fitting, timeColumns, reading);
  const loads = headings.flatMap((heading, column) =>
    timeColumns.includes(column) || COUNTER_HEADING.test(heading) || rows.length === 0
      ? []
      : reader.loadOf(heading, column, rows),
  );
  const repeated = loads.find(
    ({ name }, index) => loads.findIndex((other) => other.name === name) < index,
  );
  if (repeated)
    throw new InputError('loads-header', `two columns are headed ${repeated.name}`, {
      file,
      line: sheet.header.line,
    });
  const warnings = reader.finish();
  if (loads.length > 0) return { loads, warnings };
  const cause = warnings.at(0)?.message ?? 'it has no rows';
  throw new InputError('no-readings', `no reading could be used: ${cause}`, { file });
}
