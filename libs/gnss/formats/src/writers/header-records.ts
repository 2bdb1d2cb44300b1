import { type GpsTime, toCalendar } from '@groundshift/geodesy';

const CONTENT_COLUMNS = 60;
/** Tags are written to a tenth of a microsecond. */
const TICKS_PER_SECOND = 1e7;

/** Where a file came from. */
export interface Provenance {
  comments?: string[];
  /** Default: the time of the first data, so that equal data give equal files. */
  created?: Date;
}

/** Fortran's `Aw`. The formats are ASCII, so any other character becomes `?`. */
export function textField(text: string, width: number): string {
  return text
    .replace(/[^ -~]/g, '?')
    .slice(0, width)
    .padEnd(width);
}

/** Fortran's `Fw.d`, and `Iw` without decimals. */
export function numberField(value: number, width: number, decimals = 0): string {
  return value.toFixed(decimals).padStart(width);
}

export function zeroPadded(value: number, width = 2): string {
  return String(value).padStart(width, '0');
}

export function headerRecord(content: string, label: string): string {
  return `${textField(content, CONTENT_COLUMNS)}${label}\n`;
}

/** Consecutive groups of at most `size` items. */
export function inRowsOf<Item>(size: number, items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, row) =>
    items.slice(row * size, (row + 1) * size),
  );
}

export function provenanceRecords(
  { comments = [], created }: Provenance,
  first: GpsTime,
): string[] {
  const digits = (created ?? toCalendar(first)).toISOString().replace(/\D/g, '');
  const date = `${digits.slice(0, 8)} ${digits.slice(8, 14)} UTC`;
  const lines = comments.flatMap((comment) => comment.match(/\S.{0,59}(?=\s|$)|\S{60}/g) ?? []);
  return [
    headerRecord(textField('Groundshift', 40) + date, 'PGM / RUN BY / DATE'),
    ...lines.map((line) => headerRecord(line, 'COMMENT')),
  ];
}

export interface CalendarFields {
  /** Year, month, day, hour and minute. */
  parts: number[];
  second: number;
}

/** Rounds before it splits, so that the second is never written as 60. */
export function calendarFields(wholeSecond: GpsTime, offsetS = 0): CalendarFields {
  const ticks = Math.round(offsetS * TICKS_PER_SECOND);
  const seconds = Math.floor(ticks / TICKS_PER_SECOND);
  const date = toCalendar(wholeSecond + seconds);
  return {
    parts: [
      date.getUTCFullYear(),
      date.getUTCMonth() + 1,
      date.getUTCDate(),
      date.getUTCHours(),
      date.getUTCMinutes(),
    ],
    second: date.getUTCSeconds() + (ticks - seconds * TICKS_PER_SECOND) / TICKS_PER_SECOND,
  };
}

/** `2021 01 31 23 59`, as RINEX 3 has it. */
export function longDate({ parts }: CalendarFields): string {
  return parts.map((part) => zeroPadded(part)).join(' ');
}

/** `21  1 31 23 59`, as RINEX 2 has it. */
export function shortDate({ parts: [year, ...rest] }: CalendarFields): string {
  return zeroPadded(year % 100) + rest.map((part) => numberField(part, 3)).join('');
}
