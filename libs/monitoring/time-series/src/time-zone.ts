import { DAY_S, type GpsTime, toCalendar } from '@groundshift/geodesy';

const formats = new Map<string, Intl.DateTimeFormat>();

function formatOf(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

/** Whether it is the name of a zone, such as `Asia/Shanghai`. */
export function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}

/** How far a zone's clocks are ahead at a moment. The 18 s between GPS time and UTC are left out. */
export function zoneOffsetS(timeZone: string, time: GpsTime): number {
  const [, sign, hours = '0', minutes = '0'] = /([+−-])(\d\d):(\d\d)/.exec(
    formatOf(timeZone).format(toCalendar(time)),
  ) ?? ['', '+'];
  return (sign === '+' ? 1 : -1) * (3600 * Number(hours) + 60 * Number(minutes));
}

/** The moment at which a zone's clocks show a time. Of an hour that is repeated, the first. */
export function fromZone(timeZone: string, clock: GpsTime): GpsTime {
  const [before, after] = [-DAY_S, DAY_S].map((shiftS) => zoneOffsetS(timeZone, clock + shiftS));
  return before === after ||
    zoneOffsetS(timeZone, clock - after) !== after ||
    zoneOffsetS(timeZone, clock - before) === before
    ? clock - before
    : clock - after;
}
