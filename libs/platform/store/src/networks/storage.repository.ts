import type { GpsTime } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson, jsonField } from '../connection/values';

type AgeingKind = 'originals' | 'blocks' | 'epochs' | 'products' | 'revisions' | 'logs';

/** How many days each kind is kept. Absent: for ever. */
export type Retention = Partial<Record<`${AgeingKind}_days`, number | null>>;

type StoredBytes = Record<AgeingKind | 'solutions', number>;

const OWN = 'network_id = $1::uuid';
const ofOwn = (table: string): string => `IN (SELECT id FROM ${table} WHERE ${OWN})`;
const total = (size: string, rows: string): string =>
  `(SELECT COALESCE(sum(${size}), 0)::float8 FROM ${rows})`;
/** The size of a whole row would read its bytes, which their length does not. */
const blobs = (rows: string): string => total('octet_length(bytes)', rows);
const wholeRows = (table: string, condition: string): string =>
  total('pg_column_size(t.*)', `${table} t WHERE ${condition}`);

const BYTES = query<StoredBytes>(
  `SELECT ${blobs(`file_chunks WHERE file_id ${ofOwn('files')}`)} + ${blobs(`stream_chunks WHERE ${OWN}`)} AS originals,
     ${blobs(`epoch_blocks WHERE recording_id ${ofOwn('recordings')}`)} + ${blobs(`orbit_days WHERE ${OWN}`)} AS blocks,
     ${wholeRows('live_positions', `station_id ${ofOwn('stations')}`)} AS epochs,
     ${blobs(`residual_products WHERE ${OWN}`)} AS products,
     ${wholeRows('warnings', OWN)} + ${wholeRows('runs', OWN)}
       + ${wholeRows('deliveries', `channel_id ${ofOwn('channels')}`)} AS logs,
     COALESCE(sum(pg_column_size(s.*)) FILTER (WHERE current), 0)::float8 AS solutions,
     COALESCE(sum(pg_column_size(s.*)) FILTER (WHERE NOT current), 0)::float8 AS revisions
   FROM solutions s WHERE series_id ${ofOwn('series')}`,
  {
    originals: 'number',
    blocks: 'number',
    epochs: 'number',
    products: 'number',
    logs: 'number',
    solutions: 'number',
    revisions: 'number',
  },
);

/** A file that is to be read keeps its bytes. */
const AGE_ORIGINALS = query<{ id: string }>(
  `
  WITH aged AS (
    UPDATE files SET aged_at = now() WHERE id IN (
      SELECT id FROM files
      WHERE ${OWN} AND received_at < $2 AND aged_at IS NULL AND state <> 'pending' AND id::text NOT IN (
        SELECT payload->>'fileId' FROM tasks WHERE ${OWN} AND kind = 'file')
      LIMIT $3)
    RETURNING id),
  chunks AS (DELETE FROM file_chunks WHERE file_id IN (SELECT id FROM aged))
  SELECT id FROM aged`,
  { id: 'string' },
);

const FIRST_IN_USE = query<{ time: GpsTime | null }>(
  `SELECT LEAST(
     (SELECT min(start_time) FROM tasks WHERE ${OWN} AND start_time > 0 AND failed_at IS NULL),
     (SELECT min(r.first_time) FROM files f JOIN recordings r ON r.file_id = f.id
      WHERE f.${OWN} AND f.received_at >= $2 AND r.last_time >= $3)) AS time`,
  { time: 'number' },
);

/** A station's last block before the bound stays, since a change of antenna is a change from it. */
const AGE_BLOCKS = command(`
  DELETE FROM epoch_blocks WHERE id IN (
    SELECT b.id FROM stations s, LATERAL (
      SELECT max(first_time) AS kept FROM epoch_blocks
      WHERE station_id = s.id AND use = 'session' AND first_time < $2) last, LATERAL (
      SELECT id FROM epoch_blocks WHERE station_id = s.id AND first_time < last.kept) b
    WHERE s.${OWN} AND s.retired_at IS NULL
    UNION ALL
    SELECT b.id FROM recordings r JOIN epoch_blocks b ON b.recording_id = r.id
    WHERE r.${OWN} AND r.station_id IS NULL AND b.first_time < $2
    LIMIT $3)`);

const AGE_PRODUCTS = command(`
  UPDATE residual_products SET bytes = NULL WHERE id IN (
    SELECT id FROM residual_products WHERE ${OWN} AND start_time < $2 AND bytes IS NOT NULL LIMIT $3)`);

/** The latest revision stays even if it has been withdrawn, so that its number is not given again. */
const AGE_REVISIONS = command(`
  DELETE FROM solutions old WHERE series_id = $1 AND NOT current AND EXISTS (
    SELECT 1 FROM solutions later
    WHERE (later.series_id, later.mode, later.start_time) = (old.series_id, old.mode, old.start_time)
      AND later.revision > old.revision AND later.created_at < $2)`);

/** What a network's data takes up, and the deletions of retention. Those with `most` resolve to their number. */
export class StorageRepository extends Repository {
  async bytes(networkId: string): Promise<StoredBytes> {
    return (await this.sql.rows(BYTES, [networkId]))[0];
  }

  async retention(id: string): Promise<Retention> {
    const row = await this.prisma.network.findFirst({ where: { id }, select: { retention: true } });
    return fromJson<Retention | null>(row?.retention ?? null) ?? {};
  }

  async setRetention(id: string, retention: Retention): Promise<void> {
    await this.prisma.network.updateMany({
      where: { id },
      data: { retention: jsonField(retention) },
    });
  }

  /** The earliest moment that owed work concerns, or from `after` on the files that came since `receivedSince`. */
  async firstInUse(networkId: string, receivedSince: Date, after: GpsTime): Promise<GpsTime> {
    return (
      (await this.sql.rows(FIRST_IN_USE, [networkId, receivedSince, after]))[0].time ?? Infinity
    );
  }

  async lastBlockBefore(stationIds: number[], time: GpsTime): Promise<GpsTime | undefined> {
    const where = {
      stationId: { in: stationIds },
      use: 'session',
      firstTime: { lt: time },
    } as const;
    return (
      (await this.prisma.epochBlock.aggregate({ where, _max: { firstTime: true } }))._max
        .firstTime ?? undefined
    );
  }

  /** Failed work on the closed sessions goes, since trying it again would find nothing to solve. */
  async closeBefore(id: string, closedBefore: GpsTime): Promise<void> {
    await this.prisma.network.updateMany({
      where: { id },
      data: { closedBefore, version: { increment: 1 } },
    });
    await this.prisma.task.deleteMany({
      where: { networkId: id, start: { gt: 0, lt: closedBefore }, failedAt: { not: null } },
    });
  }

  async ageOriginals(networkId: string, receivedBefore: Date, most: number): Promise<number> {
    return (await this.sql.rows(AGE_ORIGINALS, [networkId, receivedBefore, most])).length;
  }

  ageBlocks(networkId: string, before: GpsTime, most: number): Promise<number> {
    return this.sql.run(AGE_BLOCKS, [networkId, before, most]);
  }

  ageProducts(networkId: string, before: GpsTime, most: number): Promise<number> {
    return this.sql.run(AGE_PRODUCTS, [networkId, before, most]);
  }

  async ageEpochs(networkId: string, before: GpsTime): Promise<void> {
    await this.prisma.livePosition.deleteMany({
      where: { station: { networkId }, time: { lt: before } },
    });
  }

  async ageRevisions(seriesId: number, replacedBefore: Date): Promise<void> {
    await this.sql.run(AGE_REVISIONS, [seriesId, replacedBefore]);
  }

  async ageLogs(networkId: string, before: Date): Promise<void> {
    const createdAt = { lt: before };
    await this.prisma.delivery.deleteMany({
      where: { channel: { networkId }, state: { not: 'pending' }, createdAt },
    });
    await this.prisma.run.deleteMany({ where: { networkId, finishedAt: createdAt } });
    await this.prisma.warning.deleteMany({ where: { networkId, start: { not: null }, createdAt } });
  }
}
