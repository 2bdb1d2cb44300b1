import { range } from 'd3-array';
import type { OrbitsSettings, UrlField } from '@groundshift/contracts';
import { DAY_S, dayOfYear, type GpsTime, gpsWeek, HOUR_S, toCalendar } from '@groundshift/geodesy';

/** Archives add to a day's navigation file until some hours after its end. */
const STILL_GROWING_S = 6 * HOUR_S;
/** The mark of 48 hours in a long file name: one day measured, and one predicted. */
const TWO_DAYS = /_02D_[^/]*$/i;
/** An older ultra-rapid file than this, before a day's start, is out of date when the day begins. */
const OLDEST_ULTRA_RAPID_S = 36 * HOUR_S;

export interface ProductFile {
  url: URL;
  /** The last part of its path, which tells an SP3 file's rank. */
  name: string;
  /** When it can be there at the earliest. */
  dueAt: GpsTime;
  /** A version that was fetched before this may still grow. */
  settledAt: GpsTime;
}

function fieldsOf(time: GpsTime): Record<UrlField, string> {
  const date = toCalendar(time);
  const digits = (value: number, count: number): string => String(value).padStart(count, '0');
  return {
    yyyy: digits(date.getUTCFullYear(), 4),
    yy: digits(date.getUTCFullYear() % 100, 2),
    mm: digits(date.getUTCMonth() + 1, 2),
    dd: digits(date.getUTCDate(), 2),
    ddd: digits(Math.floor(dayOfYear(time)), 3),
    hh: digits(date.getUTCHours(), 2),
    wwww: digits(gpsWeek(time), 4),
    d: digits(date.getUTCDay(), 1),
  };
}

function named(template: string, time: GpsTime): Pick<ProductFile, 'url' | 'name'> {
  const fields = fieldsOf(time);
  const url = new URL(template.replace(/\{(\w+)\}/g, (_, field: UrlField) => fields[field]));
  return { url, name: url.pathname.slice(url.pathname.lastIndexOf('/') + 1) || 'orbits' };
}

/**
 * What a template names for the GPS days that begin at `days`. Each entry lists files of which one
 * is enough, the best first. A template without fields names a single file, whatever the days.
 */
export function productFiles(
  { url: template, every_hours }: Pick<OrbitsSettings, 'url' | 'every_hours'>,
  days: GpsTime[],
): ProductFile[][] {
  if (!template.includes('{')) return [[{ ...named(template, 0), dueAt: 0, settledAt: 0 }]];
  const stepS = template.includes('{hh}') ? every_hours * HOUR_S : DAY_S;
  if (TWO_DAYS.test(template)) {
    // It is named for its first epoch, and made a day later. So today's orbits are in yesterday's.
    return days.map((day) =>
      range(day, day - OLDEST_ULTRA_RAPID_S, -stepS).map((start) => ({
        ...named(template, start),
        dueAt: start + DAY_S,
        settledAt: 0,
      })),
    );
  }
  return days
    .flatMap((day) => range(day, day + DAY_S, stepS))
    .map((start) => [
      { ...named(template, start), dueAt: start, settledAt: start + stepS + STILL_GROWING_S },
    ]);
}
