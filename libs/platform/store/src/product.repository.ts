import { randomUUID } from 'node:crypto';
import { type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';
import { sha256Of } from './digest';
import type { ProductProvenance } from './provenance';
import { type Sql, toJson } from './sql';

export interface StoredProduct {
  id: string;
  provenance: ProductProvenance;
}

/** Of the settings and the software: equal values from another method are a new result. */
export function methodDigest({ softwareVersion, settings }: ProductProvenance): string {
  return sha256Of(softwareVersion, JSON.stringify(settings, Object.keys(settings).sort()));
}

const SUPERSEDE = `
  UPDATE residual_products SET current = false, bytes = NULL WHERE network_id = $1::uuid AND current`;

export class ProductRepository {
  constructor(private readonly sql: Sql) {}

  async current(
    networkId: string,
    session: TimeSpan,
  ): Promise<(StoredProduct & { sha256: string }) | undefined> {
    const rows = await this.sql.rows<StoredProduct & { sha256: string }>(
      `SELECT id, sha256, provenance FROM residual_products
       WHERE network_id = $1::uuid AND start_time = $2 AND end_time = $3 AND current`,
      [networkId, session.start, session.end],
    );
    return rows.at(0);
  }

  /** Undefined once it is superseded. */
  async bytes(id: string): Promise<Buffer | undefined> {
    const rows = await this.sql.rows<{ bytes: Buffer | null }>(
      'SELECT bytes FROM residual_products WHERE id = $1::uuid',
      [id],
    );
    return rows.at(0)?.bytes ?? undefined;
  }

  /** The monitor grids of those of the sessions that have a product. */
  async gridsOf(
    networkId: string,
    starts: GpsTime[],
    lengthS: number,
  ): Promise<Map<GpsTime, SamplingGrid[]>> {
    const rows = await this.sql.rows<{ start: GpsTime; grids: SamplingGrid[] }>(
      `SELECT start_time AS start, provenance->'monitorGrids' AS grids FROM residual_products
       WHERE network_id = $1::uuid AND current AND end_time = start_time + $3::float8
         AND start_time = ANY(ARRAY(SELECT jsonb_array_elements($2::jsonb)::float8))`,
      [networkId, toJson(starts), lengthS],
    );
    return new Map(rows.map(({ start, grids }) => [start, grids]));
  }

  /** The current ones that start in a period, ascending. */
  inPeriod(networkId: string, period: TimeSpan): Promise<{ id: string; start: GpsTime }[]> {
    return this.sql.rows(
      `SELECT id, start_time AS start FROM residual_products
       WHERE network_id = $1::uuid AND current AND start_time >= $2 AND start_time < $3 ORDER BY start_time`,
      [networkId, period.start, period.end],
    );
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
      await this.sql.run(
        `UPDATE residual_products SET provenance = jsonb_set(provenance, '{monitorGrids}', $2::jsonb)
         WHERE id = $1::uuid`,
        [present.id, toJson(provenance.monitorGrids)],
      );
      return { ...present, changed: false };
    }
    await this.supersede(networkId, session);
    const id = randomUUID();
    await this.sql.run(
      `INSERT INTO residual_products
         (id, network_id, start_time, end_time, current, sha256, size_bytes, bytes, provenance)
       VALUES ($1, $2, $3, $4, true, $5, $6, $7, $8)`,
      [id, networkId, session.start, session.end, sha256, bytes.length, bytes, toJson(provenance)],
    );
    return { id, provenance, changed: true };
  }

  async supersede(networkId: string, session: TimeSpan): Promise<void> {
    await this.sql.run(`${SUPERSEDE} AND start_time = $2`, [networkId, session.start]);
  }

  async supersedeOtherLengths(networkId: string, lengthS: number): Promise<void> {
    await this.sql.run(`${SUPERSEDE} AND end_time - start_time <> $2::float8`, [
      networkId,
      lengthS,
    ]);
  }
}
