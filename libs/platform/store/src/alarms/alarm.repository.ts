import {
  type Alarm,
  type AlarmEvent,
  type AlarmLevel,
  type AlarmLife,
  type AlarmState,
  RULE_UNITS,
  type RuleKind,
} from '@groundshift/alarms';
import { formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import { type Sql, toJson } from '../sql';

export interface StoredAlarm extends AlarmLife {
  id: string;
  ruleId: string | null;
  ruleName: string;
  kind: RuleKind;
  station: string | null;
  otherStation: string | null;
  openedAt: Date;
  acknowledgedAt: Date | null;
  clearedAt: Date | null;
}

export interface AlarmFilter {
  id?: string;
  state?: AlarmState | 'active';
  level?: AlarmLevel;
  /** Either station of a pair. */
  station?: string;
  /** In the data's time. */
  activeIn?: TimeSpan;
  /** The `openedAt` and id of the last alarm of the page before. */
  after?: [string, string];
  limit?: number;
}

const ALARM = `id::text, rule_id::text AS "ruleId", rule_name AS "ruleName", kind, station,
  other_station AS "otherStation", level, state, message, value, uncertainty, threshold,
  since_time AS since, data_time AS "dataTime", told, opened_at AS "openedAt",
  acknowledged_at AS "acknowledgedAt", acknowledged_at IS NOT NULL AS acknowledged,
  cleared_at AS "clearedAt"`;

const LIST = `
  SELECT ${ALARM} FROM alarms a
  WHERE network_id = $1::uuid AND ($2::text IS NULL OR a.id = $2::uuid)
    AND ($3::text IS NULL OR state = $3 OR $3 = 'active' AND state <> 'cleared')
    AND ($4::text IS NULL OR level = $4)
    AND ($5::text IS NULL OR upper($5) IN (upper(station), upper(other_station)))
    AND ($6::float8 IS NULL OR since_time < $7::float8 AND (state <> 'cleared' OR data_time >= $6))
    AND ($8::text IS NULL OR (opened_at, a.id) < ($8::timestamptz, $9::uuid))
  ORDER BY opened_at DESC, a.id DESC LIMIT $10`;

/** Of the cleared alarms of a rule at a station, only so many of the latest can come back. */
const RESUMABLE_ALARMS = 20;

const UNSETTLED = `(state <> 'cleared' OR told->>'level' IS NOT NULL)`;

const SAVE = `
  INSERT INTO alarms (id, network_id, rule_id, rule_name, kind, station, other_station, level, state,
    message, value, uncertainty, threshold, since_time, data_time, told, opened_at, acknowledged_at,
    cleared_at)
  SELECT id, $1::uuid, "ruleId", "ruleName", kind, station, "otherStation", level, state, message,
    value, uncertainty, threshold, since, "dataTime", told, "openedAt", "acknowledgedAt", "clearedAt"
  FROM jsonb_to_recordset($2::jsonb) AS a(id uuid, "ruleId" uuid, "ruleName" text, kind text,
    station text, "otherStation" text, level text, state text, message text, value float8,
    uncertainty float8, threshold float8, since float8, "dataTime" float8, told jsonb,
    "openedAt" timestamptz, "acknowledgedAt" timestamptz, "clearedAt" timestamptz)
  ON CONFLICT (id) DO UPDATE SET rule_name = excluded.rule_name, level = excluded.level,
    state = excluded.state, message = excluded.message, value = excluded.value,
    uncertainty = excluded.uncertainty, threshold = excluded.threshold,
    since_time = excluded.since_time, data_time = excluded.data_time, told = excluded.told,
    acknowledged_at = excluded.acknowledged_at, cleared_at = excluded.cleared_at`;

/** In the form that users see. */
export function toAlarm(alarm: StoredAlarm): Alarm {
  const rounded = (value: number): number => Math.round(value * 100) / 100;
  return {
    id: alarm.id,
    rule_id: alarm.ruleId,
    rule: alarm.ruleName,
    kind: alarm.kind,
    station: alarm.station,
    other_station: alarm.otherStation,
    level: alarm.level,
    state: alarm.state,
    message: alarm.message,
    value: rounded(alarm.value),
    uncertainty: alarm.uncertainty === null ? null : rounded(alarm.uncertainty),
    threshold: alarm.threshold,
    unit: RULE_UNITS[alarm.kind],
    since: formatGpsTime(alarm.since),
    opened_at: alarm.openedAt.toISOString(),
    acknowledged_at: alarm.acknowledgedAt?.toISOString() ?? null,
    cleared_at: alarm.clearedAt?.toISOString() ?? null,
  };
}

/** Write under the network's lock. */
export class AlarmRepository {
  constructor(private readonly sql: Sql) {}

  /** Newest first. */
  list(networkId: string, filter: AlarmFilter = {}): Promise<StoredAlarm[]> {
    const { id, state, level, station, activeIn, after, limit } = filter;
    const values = [
      id,
      state,
      level,
      station,
      activeIn?.start,
      activeIn?.end,
      after?.[0],
      after?.[1],
      limit,
    ];
    return this.sql.rows(LIST, [networkId, ...values.map((value) => value ?? null)]);
  }

  /** Those that are active, or that the channels still take to be. */
  unsettled(networkId: string): Promise<StoredAlarm[]> {
    return this.sql.rows(
      `SELECT ${ALARM} FROM alarms WHERE network_id = $1::uuid AND ${UNSETTLED}`,
      [networkId],
    );
  }

  /** What a judgement at these stations, or of the network itself, bears on. Newest first. */
  atStations(networkId: string, stations: string[]): Promise<StoredAlarm[]> {
    return this.sql.rows(
      `SELECT ${ALARM} FROM (
         SELECT *, row_number() OVER (PARTITION BY rule_id, station ORDER BY opened_at DESC) AS age
         FROM alarms WHERE network_id = $1::uuid AND rule_id IS NOT NULL
           AND (station IS NULL OR station = ANY($2::text[]))) a
       WHERE age <= ${RESUMABLE_ALARMS} OR ${UNSETTLED} ORDER BY opened_at DESC, id`,
      [networkId, stations],
    );
  }

  async save(networkId: string, alarms: StoredAlarm[]): Promise<void> {
    if (alarms.length > 0) await this.sql.run(SAVE, [networkId, toJson(alarms)]);
  }

  async addEvents(events: (AlarmEvent & { alarmId: string })[]): Promise<void> {
    if (events.length === 0) return;
    await this.sql.run(
      `INSERT INTO alarm_events (alarm_id, event, level, message, actor, at)
       SELECT * FROM jsonb_to_recordset($1::jsonb)
         AS e("alarmId" uuid, event text, level text, message text, by text, at timestamptz)`,
      [toJson(events)],
    );
  }

  /** Oldest first. */
  async events(alarmId: string): Promise<AlarmEvent[]> {
    const rows = await this.sql.rows<Omit<AlarmEvent, 'at'> & { at: Date }>(
      'SELECT event, at, level, message, actor AS by FROM alarm_events WHERE alarm_id = $1::uuid ORDER BY id',
      [alarmId],
    );
    return rows.map((row) => ({ ...row, at: row.at.toISOString() }));
  }
}
