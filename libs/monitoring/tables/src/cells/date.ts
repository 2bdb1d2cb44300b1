import { HOUR_S, parseGpsTime, type GpsTime } from '@groundshift/geodesy';
import { CellError } from './cell-error';
import { plainCharacters } from './decimal';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const CLOCK =
  /[T\s]\s*(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AP]M)?\s*(?:Z|UTC|GPST?|([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年](\d\d?)[-/.月](\d\d?)日?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const NAMED_MONTH = /^(?:(\d\d?)[-\s.]+([a-z]{3,})|([a-z]{3,})[\s.]+(\d\d?))[-\s,.]+(\d{4})$/i;
const REMEDY = 'write it as year-month-day, like 2021-04-03';

type CalendarDay = [year: number, month: number, day: number];

function yearLastDay([, firstText, mark, secondText, year]: string[]): CalendarDay {
  const [first, second] = [Number(firstText), Number(secondText)];
  // Nobody puts the month first between dots.
  if (mark === '.' || first > 12 || first === second) return [Number(year), second, first];
  if (second > 12) return [Number(year), first, second];
  throw new CellError(`is ambiguous: the day or the month may come first; ${REMEDY}`);
}

function calendarDay(text: string): CalendarDay {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return [Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5])];
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) return yearLastDay(yearLast);
  const named = NAMED_MONTH.exec(text);
  if (!named) throw new CellError(`is not a date with a four-digit year; ${REMEDY}`);
  const month = MONTHS.findIndex((name) => name.startsWith((named[2] ?? named[3]).toLowerCase()));
  return [Number(named[5]), month + 1, Number(named[1] ?? named[4])];
}

function secondsIntoDay(clock: (string | undefined)[]): number {
  const [, hourText, minute, second = '0', half, sign, zoneHour = '0', zoneMinute = '0'] = clock;
  let hour = Number(hourText);
  if (hour > (half ? 12 : 23) || Number(minute) > 59 || Number(second) >= 60)
    throw new CellError('has a time of day that does not exist');
  if (half) hour = (hour % 12) + (half.toUpperCase() === 'PM' ? 12 : 0);
  const zoneS = (Number(zoneHour) * HOUR_S + Number(zoneMinute) * 60) * (sign === '-' ? -1 : 1);
  return hour * HOUR_S + Number(minute) * 60 + Number(second) - zoneS;
}

/** A date with an optional time of day, read on the GPS scale. Refuses one like 03/04/2021. */
export function parseDate(cell: string): GpsTime {
  const text = plainCharacters(cell);
  const clock = CLOCK.exec(text);
  const day = calendarDay(text.slice(0, clock?.index).trim());
  const midnight = parseGpsTime(day.map((part) => String(part).padStart(2, '0')).join('-'));
  if (midnight === undefined) throw new CellError(`is not a day of the calendar; ${REMEDY}`);
  return midnight + (clock ? secondsIntoDay(clock) : 0);
}
