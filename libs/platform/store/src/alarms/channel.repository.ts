import type { AlarmLevel } from '@groundshift/alarms';
import { type Sql, toJson } from '../sql';

/** In the form that users write. */
export type ChannelSettings = { name: string; enabled: boolean; least_level: AlarmLevel } & (
  { kind: 'webhook'; url: string } | { kind: 'email'; to: string[] }
);

export interface StoredChannel {
  id: string;
  settings: ChannelSettings;
  /** Null unless it is a webhook. */
  secret: string | null;
  createdAt: Date;
}

export class ChannelRepository {
  constructor(private readonly sql: Sql) {}

  ofNetwork(networkId: string): Promise<StoredChannel[]> {
    return this.sql.rows(
      `SELECT id::text, settings, secret, created_at AS "createdAt" FROM channels
       WHERE network_id = $1::uuid ORDER BY created_at, id`,
      [networkId],
    );
  }

  async save(networkId: string, { id, settings, secret, createdAt }: StoredChannel): Promise<void> {
    await this.sql.run(
      `INSERT INTO channels (id, network_id, settings, secret, created_at)
       VALUES ($1::uuid, $2::uuid, $3::jsonb, $4, $5)
       ON CONFLICT (id) DO UPDATE SET settings = excluded.settings, secret = excluded.secret`,
      [id, networkId, toJson(settings), secret, createdAt],
    );
  }

  async remove(id: string): Promise<void> {
    await this.sql.run('DELETE FROM channels WHERE id = $1::uuid', [id]);
  }
}
