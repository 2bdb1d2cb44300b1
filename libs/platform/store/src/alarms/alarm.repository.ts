import {
  type Alarm,
  ALARM_LEVELS,
  type AlarmEvent,
  type AlarmLevel,
  type AlarmLife,
  type AlarmState,
  RULE_UNITS,
  type RuleKind,
} from '@groundshift/alarms';
import { formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { fromJson, inAnyCase, jsonField, storableText } from '../connection/values';
import { type Alarm as AlarmRow, Prisma } from '../generated/client';

export interface StoredAlarm extends AlarmLife {
  id: string;
  ruleId: string | null;
  ruleName: string;
  action: string | null;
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

/** Of the cleared alarms of a rule at a station, only so many of the latest can come back. */
const RESUMABLE_ALARMS = 20;

const RESUMABLE = query<{ id: string }>(
  `SELECT id FROM (
     SELECT id, row_number() OVER (PARTITION BY rule_id, station ORDER BY opened_at DESC) AS age
     FROM alarms WHERE network_id = $1::uuid AND rule_id IS NOT NULL
       AND (station IS NULL OR station = ANY($2::text[]))) a
   WHERE age <= ${RESUMABLE_ALARMS}`,
  { id: 'string' },
);

/** Active, or not yet reported to the channels as cleared. */
const UNSETTLED: Prisma.AlarmWhereInput[] = [
  { state: { not: 'cleared' } },
  ...ALARM_LEVELS.map((level) => ({ told: { path: ['level'], equals: level } })),
];

function alarmColumns(alarm: StoredAlarm): Omit<Prisma.AlarmCreateManyInput, 'networkId'> {
  const { id, ruleId, ruleName, kind, station, otherStation, level, state } = alarm;
  const { value, uncertainty, threshold, since, dataTime, openedAt, acknowledgedAt, clearedAt } =
    alarm;
  return {
    ...{ id, ruleId, ruleName, kind, station, otherStation, level, state },
    ...{ value, uncertainty, threshold, since, dataTime, openedAt, acknowledgedAt, clearedAt },
    detected: alarm.detected,
    action: alarm.action,
    withdrawn: alarm.withdrawn ?? null,
    message: storableText(alarm.message),
    told: alarm.told ? jsonField(alarm.told) : Prisma.DbNull,
  };
}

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
    action: alarm.action,
    value: rounded(alarm.value),
    uncertainty: alarm.uncertainty === null ? null : rounded(alarm.uncertainty),
    threshold: alarm.threshold,
    unit: RULE_UNITS[alarm.kind],
    since: formatGpsTime(alarm.since),
    detected: alarm.detected === null ? null : formatGpsTime(alarm.detected),
    opened_at: alarm.openedAt.toISOString(),
    acknowledged_at: alarm.acknowledgedAt?.toISOString() ?? null,
    cleared_at: alarm.clearedAt?.toISOString() ?? null,
    withdrawn: alarm.withdrawn ?? null,
  };
}

const NEWEST_FIRST: Prisma.AlarmOrderByWithRelationInput[] = [{ openedAt: 'desc' }, { id: 'desc' }];

function conditionsOf(filter: AlarmFilter): Prisma.AlarmWhereInput {
  const { id, state, level, station, activeIn, after } = filter;
  const conditions: Prisma.AlarmWhereInput[] = [];
  if (station !== undefined) {
    conditions.push({
      OR: [{ station: inAnyCase(station) }, { otherStation: inAnyCase(station) }],
    });
  }
  if (activeIn) {
    conditions.push({
      since: { lt: activeIn.end },
      OR: [{ state: { not: 'cleared' } }, { dataTime: { gte: activeIn.start } }],
    });
  }
  if (after) {
    const [openedAt, lastId] = after;
    conditions.push({ OR: [{ openedAt: { lt: openedAt } }, { openedAt, id: { lt: lastId } }] });
  }
  const states = state === 'active' ? { not: 'cleared' } : state;
  return { id, level, state: states, AND: conditions };
}

function storedAlarm(row: Omit<AlarmRow, 'networkId'>): StoredAlarm {
  return {
    ...row,
    kind: row.kind as RuleKind,
    level: row.level as AlarmLevel,
    state: row.state as AlarmState,
    told: fromJson(row.told),
    acknowledged: row.acknowledgedAt !== null,
  };
}

/** Write under the network's lock. */
export class AlarmRepository extends Repository {
  /** Newest first. */
  list(networkId: string, filter: AlarmFilter = {}): Promise<StoredAlarm[]> {
    return this.select({ networkId, ...conditionsOf(filter) }, filter.limit);
  }

  /** Of all a tenant's networks, each with its network's name. Newest first. */
  async ofTenant(
    tenantId: string,
    filter: AlarmFilter,
  ): Promise<(StoredAlarm & { network: string })[]> {
    const rows = await this.prisma.alarm.findMany({
      where: { network: { tenantId }, ...conditionsOf(filter) },
      take: filter.limit,
      omit: { networkId: true },
      include: { network: { select: { name: true } } },
      orderBy: NEWEST_FIRST,
    });
    return rows.map(({ network, ...row }) => ({ ...storedAlarm(row), network: network.name }));
  }

  /** Those that are active, or that the channels have not yet been told are cleared. */
  unsettled(networkId: string): Promise<StoredAlarm[]> {
    return this.select({ networkId, OR: UNSETTLED });
  }

  /** Those that a judgement at these stations, or of the network itself, can change. Newest first. */
  async atStations(networkId: string, stations: string[]): Promise<StoredAlarm[]> {
    const resumable = await this.sql.rows(RESUMABLE, [networkId, stations]);
    if (resumable.length === 0) return [];
    return this.select({
      networkId,
      ruleId: { not: null },
      AND: [
        { OR: [{ station: null }, { station: { in: stations } }] },
        { OR: [{ id: { in: resumable.map(({ id }) => id) } }, ...UNSETTLED] },
      ],
    });
  }

  async save(networkId: string, alarms: StoredAlarm[]): Promise<void> {
    for (const columns of alarms.map(alarmColumns)) {
      await this.prisma.alarm.upsert({
        where: { id: columns.id },
        create: { networkId, ...columns },
        update: columns,
        select: { id: true },
      });
    }
  }

  async renameStation(networkId: string, from: string, to: string): Promise<void> {
    await this.prisma.alarm.updateMany({
      where: { networkId, station: from },
      data: { station: to },
    });
    await this.prisma.alarm.updateMany({
      where: { networkId, otherStation: from },
      data: { otherStation: to },
    });
  }

  async addEvents(events: (AlarmEvent & { alarmId: string })[]): Promise<void> {
    if (events.length === 0) return;
    await this.prisma.alarmEvent.createMany({
      data: events.map(({ alarmId, event, level, message, by, at }) => ({
        alarmId,
        event,
        level,
        message: storableText(message),
        actor: by && storableText(by),
        at,
      })),
    });
  }

  /** Oldest first. */
  async events(alarmId: string): Promise<AlarmEvent[]> {
    const rows = await this.prisma.alarmEvent.findMany({
      where: { alarmId },
      orderBy: { id: 'asc' },
    });
    return rows.map(({ event, at, level, message, actor }) => ({
      event: event as AlarmEvent['event'],
      at: at.toISOString(),
      level: level as AlarmLevel,
      message,
      by: actor,
    }));
  }

  private async select(where: Prisma.AlarmWhereInput, take?: number): Promise<StoredAlarm[]> {
    const rows = await this.prisma.alarm.findMany({
      where,
      take,
      omit: { networkId: true },
      orderBy: NEWEST_FIRST,
    });
    return rows.map(storedAlarm);
  }
}
