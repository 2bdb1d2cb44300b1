import type { OrbitsSettings, UrlField } from '@groundshift/contracts';
import {
  DAY_S,
  dayOfYear,
  type GpsTime,
  gpsWeek,
  HOUR_S,
  type TimeSpan,
  toCalendar,
} from '@groundshift/geodesy';

export interface ProductFile {
  url: URL;
  /** The last part of its path, which tells an SP3 file's rank. */
  name: string;
  span: TimeSpan;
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

/** The files that a template names for the GPS day that begins at `day`. */
export function productFiles(
  { url: template, every_hours }: Pick<OrbitsSettings, 'url' | 'every_hours'>,
  day: GpsTime,
): ProductFile[] {
  const stepS = template.includes('{hh}') ? every_hours * HOUR_S : DAY_S;
  return Array.from({ length: DAY_S / stepS }, (_, index) => {
    const start = day + index * stepS;
    const fields = fieldsOf(start);
    const url = new URL(template.replace(/\{(\w+)\}/g, (_, field: UrlField) => fields[field]));
    const name = url.pathname.slice(url.pathname.lastIndexOf('/') + 1) || 'orbits';
    return { url, name, span: { start, end: start + stepS } };
  });
}
