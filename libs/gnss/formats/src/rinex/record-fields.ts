import { InputError } from '@groundshift/diagnostics';
import type { SatelliteId } from '@groundshift/observations';
import type { NavigationMessage } from '@groundshift/orbits';
import { parseNumber, parseNumbers } from '../text/numbers';
import { quoted } from '../text/quoted';
import { calendarTime } from '../time-systems';

const FIELD_WIDTH = 19;
const SATELLITE = /^[a-z]?[ \d]\d/i;

/** The lines of one ephemeris in a navigation file. */
export interface EphemerisRecord {
  satellite: SatelliteId;
  /** RINEX 4 names it; before, it follows from the satellite and the data. */
  message?: NavigationMessage;
  lines: string[];
  firstLine: number;
}

/** The number in a line and column of a record, both counted from 0. */
export type Field = (row: number, column: number) => number;

/** A record's date, on its system's time scale, and its fields. Throws an `InputError` for damage. */
export function openRecord(record: EphemerisRecord): { reading: number; field: Field } {
  const { lines, firstLine } = record;
  const indent = indentOf(lines);
  const reading = calendarTime(
    parseNumbers(lines[0].slice(0, indent + FIELD_WIDTH).replace(SATELLITE, '')),
  );
  if (Number.isNaN(reading)) throw unreadable('its date is unreadable', firstLine);
  return { reading, field: (row, column) => readField(record, indent, row, column) };
}

/**
 * Three blanks go with RINEX 2's satellite numbers and four with letters, but files of systems that
 * RINEX 2 does not define mix the two. The first five lines are always full, which shows the truth.
 */
function indentOf(lines: string[]): number {
  const [first, ...others] = lines
    .slice(0, 5)
    .map((line) => line.trimEnd().length - 4 * FIELD_WIDTH);
  const isShown = (first === 3 || first === 4) && others.every((indent) => indent === first);
  if (isShown) return first;
  return /^[a-z]/i.test(lines[0]) ? 4 : 3;
}

/** A blank field is zero, as in Fortran. */
function readField(record: EphemerisRecord, indent: number, row: number, column: number): number {
  const start = indent + column * FIELD_WIDTH;
  const text = record.lines[row].slice(start, start + FIELD_WIDTH);
  if (text.trim() === '') return 0;
  const value = text.length === FIELD_WIDTH ? parseNumber(text) : NaN;
  if (!Number.isNaN(value)) return value;
  const cause = `${quoted(text)} is not a whole field with a number`;
  throw unreadable(cause, record.firstLine + row);
}

export function unreadable(cause: string, line: number): InputError {
  return new InputError('damaged-record', cause, { line });
}
