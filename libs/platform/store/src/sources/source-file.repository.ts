import { type Sql, storableText } from '../sql';

/** Its observations lie within the later file's, and it serves no day with orbits that that does not. */
const IS_COVERED = `
  NOT EXISTS (SELECT 1 FROM recordings o WHERE o.file_id = earlier.id AND o.first_time IS NOT NULL
    AND NOT EXISTS (SELECT 1 FROM recordings n WHERE n.file_id = later.id
      AND n.first_time <= o.first_time AND n.last_time >= o.last_time))
  AND NOT EXISTS (SELECT day_time FROM orbit_days WHERE file_id = earlier.id
    EXCEPT SELECT day_time FROM orbit_days WHERE file_id = later.id)`;

/** What watched folders and suppliers of orbits have brought. */
export class SourceFileRepository {
  constructor(private readonly sql: Sql) {}

  /** The version in which each name was last taken. */
  async versions(sourceId: string): Promise<Map<string, string>> {
    const rows = await this.sql.rows<{ name: string; version: string }>(
      'SELECT name, version FROM source_entries WHERE source_id = $1::uuid',
      [sourceId],
    );
    return new Map(rows.map(({ name, version }) => [name, version]));
  }

  async record(sourceId: string, name: string, version: string): Promise<void> {
    await this.sql.run(
      `INSERT INTO source_entries (source_id, name, version) VALUES ($1::uuid, $2, $3)
       ON CONFLICT (source_id, name) DO UPDATE SET version = excluded.version`,
      [sourceId, storableText(name), version],
    );
  }

  /** Why the latest file of each name could not be used, for those that could not. */
  async refusals(sourceId: string): Promise<Map<string, string>> {
    const rows = await this.sql.rows<{ name: string; error: string }>(
      `SELECT name, error FROM (
         SELECT DISTINCT ON (name) name, state, error FROM files WHERE source_id = $1::uuid
         ORDER BY name, received_at DESC) latest
       WHERE state = 'refused'`,
      [sourceId],
    );
    return new Map(rows.map(({ name, error }) => [name, error]));
  }

  /**
   * Among the namesakes of some files in their source, those that a later one makes needless. A
   * name that is used again for other data, such as `latest.obs`, so loses nothing.
   */
  async superseded(fileIds: string[]): Promise<string[]> {
    if (fileIds.length === 0) return [];
    const rows = await this.sql.rows<{ id: string }>(
      `SELECT DISTINCT earlier.id::text FROM files f
       JOIN files earlier USING (source_id, name) JOIN files later USING (source_id, name)
       WHERE f.id = ANY($1::uuid[]) AND f.id IN (earlier.id, later.id)
         AND earlier.received_at < later.received_at
         AND earlier.state <> 'pending' AND later.state IN ('ingested', earlier.state)
         AND ${IS_COVERED}`,
      [fileIds],
    );
    return rows.map(({ id }) => id);
  }
}
