import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { type Sql, storableText, toJson } from './sql';

/** A file as it was received. */
export interface Original {
  id: string;
  name: string;
  sha256: string;
  sizeBytes: number;
  encoding: 'identity' | 'brotli';
  localPath: string | null;
  approximateTime: GpsTime | null;
  /** Null unless a watched folder or a supplier of orbits brought it. */
  sourceId: string | null;
  state: 'pending' | 'ingested' | 'refused';
}

export class OriginalRepository {
  constructor(private readonly sql: Sql) {}

  /** Resolves to the ids of those that the network did not have yet, by name and content. */
  async add(networkId: string, originals: Omit<Original, 'state'>[]): Promise<string[]> {
    const added = await this.sql.rows<{ id: string }>(
      `INSERT INTO files (id, network_id, name, sha256, size_bytes, encoding, local_path, approximate_time, source_id)
       SELECT id, $1::uuid, name, sha256, "sizeBytes", encoding, "localPath", "approximateTime", "sourceId"
       FROM jsonb_to_recordset($2::jsonb) AS f(id uuid, name text, sha256 text, "sizeBytes" float8,
         encoding text, "localPath" text, "approximateTime" float8, "sourceId" uuid)
       ON CONFLICT DO NOTHING RETURNING id`,
      [networkId, toJson(originals)],
    );
    return added.map(({ id }) => id);
  }

  async addChunk(fileId: string, rank: number, bytes: Uint8Array): Promise<void> {
    await this.sql.run('INSERT INTO file_chunks (file_id, rank, bytes) VALUES ($1, $2, $3)', [
      fileId,
      rank,
      bytes,
    ]);
  }

  /** Still packed as the file's `encoding` says. Undefined past the last. */
  async chunk(fileId: string, rank: number): Promise<Buffer | undefined> {
    const rows = await this.sql.rows<{ bytes: Buffer }>(
      'SELECT bytes FROM file_chunks WHERE file_id = $1 AND rank = $2',
      [fileId, rank],
    );
    return rows.at(0)?.bytes;
  }

  find(ids: string[]): Promise<Original[]> {
    return this.select('id = ANY($1::uuid[])', [ids]);
  }

  async findTwin(networkId: string, name: string, sha256: string): Promise<Original | undefined> {
    const twins = await this.select('network_id = $1::uuid AND sha256 = $2 AND name = $3', [
      networkId,
      sha256,
      storableText(name),
    ]);
    return twins.at(0);
  }

  async setApproximateTime(id: string, time: GpsTime): Promise<void> {
    await this.sql.run('UPDATE files SET approximate_time = $2 WHERE id = $1::uuid', [id, time]);
  }

  async setOutcomes(
    outcomes: { id: string; state: Original['state']; error?: string }[],
  ): Promise<void> {
    await this.sql.run(
      `UPDATE files f SET state = o.state, error = o.error
       FROM jsonb_to_recordset($1::jsonb) AS o(id uuid, state file_state, error text) WHERE f.id = o.id`,
      [toJson(outcomes)],
    );
  }

  async remove(id: string): Promise<void> {
    await this.sql.run('DELETE FROM files WHERE id = $1::uuid', [id]);
  }

  async belongsTo(networkId: string, id: string): Promise<boolean> {
    return (
      (await this.select('network_id = $1::uuid AND id::text = $2', [networkId, id])).length > 0
    );
  }

  /** Those with observations in a period, and those in which nothing usable was found. */
  async idsInPeriod(networkId: string, period: TimeSpan): Promise<string[]> {
    const rows = await this.sql.rows<{ id: string }>(
      `SELECT id FROM files f WHERE network_id = $1::uuid AND (state = 'refused' OR EXISTS (
         SELECT 1 FROM recordings WHERE file_id = f.id AND last_time >= $2 AND first_time < $3))`,
      [networkId, period.start, period.end],
    );
    return rows.map(({ id }) => id);
  }

  async counts(networkId: string): Promise<{ files: number; refusedFiles: number }> {
    const [counts] = await this.sql.rows<{ files: number; refusedFiles: number }>(
      `SELECT count(*)::int AS files, (count(*) FILTER (WHERE state = 'refused'))::int AS "refusedFiles"
       FROM files WHERE network_id = $1::uuid`,
      [networkId],
    );
    return counts;
  }

  private select(condition: string, values: unknown[]): Promise<Original[]> {
    return this.sql.rows<Original>(
      `SELECT id, name, sha256, size_bytes AS "sizeBytes", encoding, local_path AS "localPath",
         approximate_time AS "approximateTime", source_id AS "sourceId", state::text
       FROM files WHERE ${condition}`,
      values,
    );
  }
}
