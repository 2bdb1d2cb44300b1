import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { storableText } from '../connection/values';

/** The later file covers all of the earlier file's observations and all of its days of orbits. */
const IS_COVERED = `
  NOT EXISTS (SELECT 1 FROM recordings o WHERE o.file_id = earlier.id AND o.first_time IS NOT NULL
    AND NOT EXISTS (SELECT 1 FROM recordings n WHERE n.file_id = later.id
      AND n.first_time <= o.first_time AND n.last_time >= o.last_time))
  AND NOT EXISTS (SELECT day_time FROM orbit_days WHERE file_id = earlier.id
    EXCEPT SELECT day_time FROM orbit_days WHERE file_id = later.id)`;

const REFUSALS = query<{ name: string; error: string }>(
  `SELECT name, error FROM (
         SELECT DISTINCT ON (name) name, state, error FROM files WHERE source_id = $1::uuid
         ORDER BY name, received_at DESC) latest
       WHERE state = 'refused'`,
  { name: 'string', error: 'string' },
);

const SUPERSEDED = query<{ id: string }>(
  `SELECT DISTINCT earlier.id::text FROM files f
       JOIN files earlier USING (source_id, name) JOIN files later USING (source_id, name)
       WHERE f.id = ANY($1::uuid[]) AND f.id IN (earlier.id, later.id)
         AND earlier.received_at < later.received_at
         AND earlier.state <> 'pending' AND later.state IN ('ingested', earlier.state)
         AND ${IS_COVERED}`,
  { id: 'string' },
);

/** What watched folders and suppliers of orbits have brought. */
export class SourceFileRepository extends Repository {
  /** The version in which each name was last taken. */
  async versions(sourceId: string): Promise<Map<string, string>> {
    const entries = await this.prisma.sourceEntry.findMany({ where: { sourceId } });
    return new Map(entries.map(({ name, version }) => [name, version]));
  }

  async record(sourceId: string, name: string, version: string): Promise<void> {
    const entry = { sourceId, name: storableText(name) };
    await this.prisma.sourceEntry.upsert({
      where: { sourceId_name: entry },
      create: { ...entry, version },
      update: { version },
    });
  }

  /** Why the latest file of each name could not be used, for those that could not. */
  async refusals(sourceId: string): Promise<Map<string, string>> {
    const rows = await this.sql.rows(REFUSALS, [sourceId]);
    return new Map(rows.map(({ name, error }) => [name, error]));
  }

  /**
   * The files that a later file of the same source and name makes needless. The later one must
   * cover their data, so that nothing is lost when a name such as `latest.obs` is used again.
   */
  async superseded(fileIds: string[]): Promise<string[]> {
    if (fileIds.length === 0) return [];
    const rows = await this.sql.rows(SUPERSEDED, [fileIds]);
    return rows.map(({ id }) => id);
  }
}
