import { Injectable } from '@nestjs/common';
import type { FileView } from '@groundshift/contracts';
import type { GpsTime } from '@groundshift/geodesy';
import { Store, type StoredWarning, WARNING_JSON } from '@groundshift/store';

export interface FileRow extends Omit<FileView, 'received_at' | 'contents' | 'warnings'> {
  receivedAt: Date;
  contents: { kind: string; station: string | null; first: GpsTime | null; last: GpsTime | null }[];
  warnings: StoredWarning[];
}

/** Where a list of files goes on: after this time of arrival and id. */
export type FilePosition = [receivedAt: string, id: string];

const STATE = `CASE WHEN t.failed_at IS NOT NULL THEN 'failed' ELSE f.state::text END`;

const FILES = `
  SELECT f.id, f.name, size_bytes, sha256, received_at AS "receivedAt", ${STATE} AS state,
    CASE WHEN t.failed_at IS NOT NULL THEN t.error ELSE f.error END AS error,
    (SELECT COALESCE(jsonb_agg(jsonb_build_object('kind', r.kind, 'station', s.name,
        'first', first_time, 'last', last_time) ORDER BY r.name, first_time), '[]')
     FROM recordings r LEFT JOIN stations s ON s.id = r.station_id WHERE file_id = f.id) AS contents,
    (SELECT COALESCE(jsonb_agg(${WARNING_JSON} ORDER BY id), '[]')
     FROM warnings WHERE file_id = f.id) AS warnings
  FROM files f LEFT JOIN tasks t
    ON t.network_id = f.network_id AND t.kind = 'file' AND t.start_time = 0 AND t.subject = f.id::text
  WHERE f.network_id = $1::uuid`;

@Injectable()
export class FileListRepository {
  constructor(private readonly store: Store) {}

  /** Newest first. */
  list(
    networkId: string,
    { state, after, most }: { state?: FileView['state']; after?: FilePosition; most: number },
  ): Promise<FileRow[]> {
    return this.store.sql.rows(
      `${FILES} AND ($2::text IS NULL OR ${STATE} = $2)
         AND ($3::timestamptz IS NULL OR (received_at, f.id) < ($3, $4::uuid))
       ORDER BY received_at DESC, f.id DESC LIMIT $5`,
      [networkId, state, after?.[0], after?.[1], most],
    );
  }

  async find(networkId: string, id: string): Promise<FileRow | undefined> {
    return (await this.store.sql.rows<FileRow>(`${FILES} AND f.id = $2::uuid`, [networkId, id])).at(
      0,
    );
  }

  /** Those that have not been deleted, by name. */
  identify(ids: string[]): Promise<{ id: string; name: string; sha256: string }[]> {
    return this.store.sql.rows(
      'SELECT id, name, sha256 FROM files WHERE id = ANY($1::uuid[]) ORDER BY name, id',
      [ids],
    );
  }
}
