import { Repository } from '../connection/repository';
import { query } from '../connection/statement';

/**
 * An alarm waits from its first event after the last acknowledgement. A channel first hears of it
 * after `after_minutes` of that, and again `repeat_minutes` after each notice that has gone out.
 */
const DUE = query<{ channelId: string; alarmId: string }>(
  `SELECT c.id AS "channelId", a.id AS "alarmId"
   FROM channels c JOIN alarms a ON a.network_id = c.network_id AND a.state = 'open'
   CROSS JOIN LATERAL (SELECT NULLIF((c.settings->>'after_minutes')::float8, 0) * interval '1 minute' AS after,
     (c.settings->>'repeat_minutes')::float8 * interval '1 minute' AS repeat) s
   CROSS JOIN LATERAL (
     SELECT min(at) AS since FROM alarm_events e WHERE alarm_id = a.id AND event IN ('opened', 'escalated')
       AND NOT EXISTS (SELECT FROM alarm_events l
         WHERE l.alarm_id = a.id AND l.id > e.id AND l.event IN ('acknowledged', 'cleared'))) waiting
   CROSS JOIN LATERAL (
     SELECT max(COALESCE(delivered_at, created_at)) AS last, bool_or(state = 'pending') AS pending
     FROM deliveries WHERE alarm_id = a.id AND channel_id = c.id) told
   WHERE c.network_id = $1::uuid AND (c.settings->'enabled')::boolean AND told.pending IS NOT TRUE
     AND (a.level = 'critical' OR c.settings->>'least_level' = 'warning')
     AND c.settings->'alarms' IS DISTINCT FROM 'false'
     AND CASE WHEN told.last IS NULL THEN waiting.since + COALESCE(s.after, s.repeat)
       ELSE told.last + s.repeat END <= $2::timestamptz
   ORDER BY a.opened_at, a.id`,
  { channelId: 'string', alarmId: 'string' },
);

const REMINDING = query<{ networkId: string }>(
  `SELECT DISTINCT network_id AS "networkId" FROM channels WHERE (settings->'enabled')::boolean
     AND ((settings->>'after_minutes')::float8 > 0 OR COALESCE(settings->>'repeat_minutes', settings->>'report') IS NOT NULL)`,
  { networkId: 'string' },
);

/** What channels are to be told because time has passed. */
export class ReminderRepository extends Repository {
  /** The networks that have a channel which repeats, escalates or gets reports. */
  async networkIds(): Promise<string[]> {
    return (await this.sql.rows(REMINDING, [])).map(({ networkId }) => networkId);
  }

  due(networkId: string, now: Date): Promise<{ channelId: string; alarmId: string }[]> {
    return this.sql.rows(DUE, [networkId, now]);
  }

  /** The channels that have been sent anything about each of some alarms. */
  told(alarmIds: string[]): Promise<{ channelId: string; alarmId: string | null }[]> {
    return this.prisma.delivery.findMany({
      where: { alarmId: { in: alarmIds } },
      select: { channelId: true, alarmId: true },
    });
  }

  /** When the channel's latest report fell due. */
  async lastReportAt(channelId: string): Promise<Date | undefined> {
    const row = await this.prisma.delivery.findFirst({
      where: { channelId, notice: { path: ['event'], equals: 'report' } },
      orderBy: { rank: 'desc' },
      select: { notice: true },
    });
    return row ? new Date((row.notice as { at: string }).at) : undefined;
  }
}
