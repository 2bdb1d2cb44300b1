import { DAY_S, type GpsTime, HOUR_S, toCalendar } from '@groundshift/geodesy';
import { fromZone, zoneOffsetS } from '@groundshift/time-series';

export const REPORT_SCHEDULES = ['daily', 'weekly', 'monthly'] as const;
export type ReportSchedule = (typeof REPORT_SCHEDULES)[number];

/** By the site's clocks: before the working day. */
const REPORT_HOUR = 7;
const MONDAY = 1;

/** The latest moment at which a report fell due: each day, on Mondays, or on the first of a month. */
export function lastReportTime(schedule: ReportSchedule, timeZone: string, now: GpsTime): GpsTime {
  const clock = now + zoneOffsetS(timeZone, now) - REPORT_HOUR * HOUR_S;
  const today = Math.floor(clock / DAY_S) * DAY_S;
  const date = toCalendar(today);
  const daysBack = {
    daily: 0,
    weekly: (date.getUTCDay() - MONDAY + 7) % 7,
    monthly: date.getUTCDate() - 1,
  };
  return fromZone(timeZone, today - daysBack[schedule] * DAY_S + REPORT_HOUR * HOUR_S);
}
