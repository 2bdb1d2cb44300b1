import { randomUUID } from 'node:crypto';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';
import { sha256Of } from '../digest';
import type { ProductProvenance } from './provenance';

export interface StoredProduct {
  id: string;
  provenance: ProductProvenance;
}

/** A digest of the settings and the software. Equal values from another method are a new result. */
export function methodDigest({ softwareVersion, settings }: ProductProvenance): string {
  return sha256Of(softwareVersion, JSON.stringify(settings, Object.keys(settings).sort()));
}

export interface ListedProduct extends TimeSpan {
  id: string;
  sizeBytes: number;
  createdAt: Date;
}

const SUPERSEDING = `
  UPDATE residual_products SET current = false, bytes = NULL WHERE network_id = $1::uuid AND current`;

const BYTES = query<{ bytes: Buffer | null }>(
  'SELECT bytes FROM residual_products WHERE id = $1::uuid',
  { bytes: 'bytes' },
);

const GRIDS = query<{ start: GpsTime; grids: SamplingGrid[] }>(
  `SELECT start_time AS start, provenance->'monitorGrids' AS grids FROM residual_products
       WHERE network_id = $1::uuid AND current AND bytes IS NOT NULL
         AND end_time = start_time + $3::float8
         AND start_time = ANY(ARRAY(SELECT jsonb_array_elements($2::jsonb)::float8))`,
  { start: 'number', grids: 'json' },
);

const SET_GRIDS =
  command(`UPDATE residual_products SET provenance = jsonb_set(provenance, '{monitorGrids}', $2::jsonb)
         WHERE id = $1::uuid`);

const ADD = command(`INSERT INTO residual_products
         (id, network_id, start_time, end_time, current, sha256, size_bytes, bytes, provenance)
       VALUES ($1, $2, $3, $4, true, $5, $6, $7, $8)`);

const REFILL = command('UPDATE residual_products SET bytes = $2 WHERE id = $1::uuid');

const SUPERSEDE_SESSION = command(`${SUPERSEDING} AND start_time = $2`);

const SUPERSEDE_OTHER_LENGTHS = command(`${SUPERSEDING} AND end_time - start_time <> $2::float8`);

export class ProductRepository extends Repository {
  async current(
    networkId: string,
    { start, end }: TimeSpan,
  ): Promise<(StoredProduct & { sha256: string }) | undefined> {
    const row = await this.prisma.residualProduct.findFirst({
      where: { networkId, start, end, current: true },
      select: { id: true, sha256: true, provenance: true },
    });
    return row ? { ...row, provenance: fromJson(row.provenance) } : undefined;
  }

  /** Undefined once it is superseded or aged out. */
  async bytes(id: string): Promise<Buffer | undefined> {
    const rows = await this.sql.rows(BYTES, [id]);
    return rows.at(0)?.bytes ?? undefined;
  }

  /** For each of the sessions that has a product, the monitors' grids that it provides for. */
  async gridsOf(
    networkId: string,
    starts: GpsTime[],
    lengthS: number,
  ): Promise<Map<GpsTime, SamplingGrid[]>> {
    const rows = await this.sql.rows(GRIDS, [networkId, toJson(starts), lengthS]);
    return new Map(rows.map(({ start, grids }) => [start, grids]));
  }

  /** The current ones that start in a period, newest first. */
  latest(networkId: string, { start, end }: TimeSpan, most: number): Promise<ListedProduct[]> {
    return this.prisma.residualProduct.findMany({
      where: { networkId, current: true, start: { gte: start, lt: end }, bytes: { not: null } },
      select: { id: true, start: true, end: true, sizeBytes: true, createdAt: true },
      orderBy: { start: 'desc' },
      take: most,
    });
  }

  /** Keeps those of the ascending session starts whose product retention has emptied. */
  async agedAmong(networkId: string, starts: GpsTime[]): Promise<GpsTime[]> {
    if (starts.length === 0) return [];
    const start = { gte: starts[0], lte: starts.at(-1) };
    const aged = await this.prisma.residualProduct.findMany({
      where: { networkId, current: true, bytes: null, start },
      select: { start: true },
    });
    const wanted = new Set(starts);
    return aged.map((row) => row.start).filter((one) => wanted.has(one));
  }

  async firstSession(networkId: string): Promise<GpsTime | undefined> {
    const first = await this.prisma.residualProduct.findFirst({
      where: { networkId, current: true },
      select: { start: true },
      orderBy: { start: 'asc' },
    });
    return first?.start;
  }

  /** Makes it the session's product, unless the present one is the same. */
  async save(
    networkId: string,
    session: TimeSpan,
    { bytes, provenance }: { bytes: Uint8Array; provenance: ProductProvenance },
  ): Promise<StoredProduct & { changed: boolean }> {
    const sha256 = sha256Of(bytes, methodDigest(provenance));
    const present = await this.current(networkId, session);
    if (present?.sha256 === sha256) {
      await this.sql.run(SET_GRIDS, [present.id, toJson(provenance.monitorGrids)]);
      const isAged = (await this.agedAmong(networkId, [session.start])).length > 0;
      if (isAged) await this.sql.run(REFILL, [present.id, bytes]);
      return { ...present, changed: isAged };
    }
    await this.supersede(networkId, session);
    const id = randomUUID();
    await this.sql.run(ADD, [
      id,
      networkId,
      session.start,
      session.end,
      sha256,
      bytes.length,
      bytes,
      toJson(provenance),
    ]);
    return { id, provenance, changed: true };
  }

  async supersede(networkId: string, session: TimeSpan): Promise<void> {
    await this.sql.run(SUPERSEDE_SESSION, [networkId, session.start]);
  }

  async supersedeOtherLengths(networkId: string, lengthS: number): Promise<void> {
    await this.sql.run(SUPERSEDE_OTHER_LENGTHS, [networkId, lengthS]);
  }
}
