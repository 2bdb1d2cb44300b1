import type { Alarm, AlarmEvent } from '@groundshift/alarms';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';

/** The channel on which new events are announced, with their network's id. */
export const EVENT_CHANNEL = 'groundshift_events';

/** Solutions and epochs are named, and read when the event is sent. */
export type News =
  | { type: 'solutions'; start: GpsTime; seriesIds: number[] }
  | { type: 'epochs'; spans: (TimeSpan & { stationId: number })[] }
  | { type: 'movement'; station: string; source: 'live' | 'session'; movement: Movement }
  | { type: 'alarm'; event: AlarmEvent['event']; alarm: Alarm };

export interface StoredEvent {
  id: bigint;
  news: News;
}

const ADD = command(`
  WITH added AS (
    INSERT INTO network_events (network_id, news) SELECT $1::uuid, jsonb_array_elements($2::jsonb))
  SELECT FROM pg_notify('${EVENT_CHANNEL}', $1::text)`);

export class EventRepository extends Repository {
  /** Under the network's lock, so that no reader can pass an event that is not committed yet. */
  async add(networkId: string, news: News[]): Promise<void> {
    if (news.length > 0) await this.sql.run(ADD, [networkId, toJson(news)]);
  }

  /** Oldest first. */
  async after(networkId: string, id: bigint, limit: number): Promise<StoredEvent[]> {
    const rows = await this.prisma.networkEvent.findMany({
      where: { networkId, id: { gt: id } },
      orderBy: { id: 'asc' },
      take: limit,
    });
    return rows.map((row) => ({ id: row.id, news: fromJson(row.news) }));
  }

  /** The id of the last event up to some id. 0 if there is none. */
  async lastId(networkId: string, upTo?: bigint): Promise<bigint> {
    const row = await this.prisma.networkEvent.findFirst({
      where: { networkId, id: { lte: upTo } },
      orderBy: { id: 'desc' },
      select: { id: true },
    });
    return row?.id ?? 0n;
  }

  /** Keeps each network's last one, by which a reader that has missed nothing is known. */
  async dropBefore(time: Date): Promise<void> {
    const lasts = await this.prisma.networkEvent.groupBy({ by: ['networkId'], _max: { id: true } });
    await this.prisma.networkEvent.deleteMany({
      where: { createdAt: { lt: time }, id: { notIn: lasts.flatMap(({ _max }) => _max.id ?? []) } },
    });
  }
}
