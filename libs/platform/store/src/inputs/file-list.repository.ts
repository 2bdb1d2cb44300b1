import type { GpsTime } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { type Columns, query } from '../connection/statement';
import type { FileState } from '../generated/enums';
import { type StoredWarning, WARNING_JSON } from '../results/warning.repository';

/** An original with what has become of it. */
export interface FileRow {
  id: string;
  name: string;
  sizeBytes: number;
  sha256: string;
  /** `failed` while the task that reads it has failed. */
  state: FileState | 'failed';
  error: string | null;
  receivedAt: Date;
  contents: { kind: string; station: string | null; first: GpsTime | null; last: GpsTime | null }[];
  warnings: StoredWarning[];
}

/** Where a list of files goes on: after this time of arrival and id. */
export type FilePosition = [receivedAt: string, id: string];

const STATE = `CASE WHEN t.failed_at IS NOT NULL THEN 'failed' ELSE f.state::text END`;

const FILES = `
  SELECT f.id, f.name, size_bytes AS "sizeBytes", sha256, received_at AS "receivedAt", ${STATE} AS state,
    CASE WHEN t.failed_at IS NOT NULL THEN t.error ELSE f.error END AS error,
    (SELECT COALESCE(jsonb_agg(jsonb_build_object('kind', r.kind, 'station', s.name,
        'first', first_time, 'last', last_time) ORDER BY r.name, first_time), '[]')
     FROM recordings r LEFT JOIN stations s ON s.id = r.station_id WHERE file_id = f.id) AS contents,
    (SELECT COALESCE(jsonb_agg(${WARNING_JSON} ORDER BY id), '[]')
     FROM warnings WHERE file_id = f.id) AS warnings
  FROM files f LEFT JOIN tasks t
    ON t.network_id = f.network_id AND t.kind = 'file' AND t.start_time = 0
      AND t.payload = jsonb_build_object('fileId', f.id)
  WHERE f.network_id = $1::uuid`;

const FILE_COLUMNS: Columns<FileRow> = {
  id: 'string',
  name: 'string',
  sizeBytes: 'number',
  sha256: 'string',
  receivedAt: 'date',
  state: 'string',
  error: 'string',
  contents: 'json',
  warnings: 'json',
};

const LIST = query<FileRow>(
  `${FILES} AND ($2::text IS NULL OR ${STATE} = $2)
         AND ($3::timestamptz IS NULL OR (received_at, f.id) < ($3, $4::uuid))
       ORDER BY received_at DESC, f.id DESC LIMIT $5`,
  FILE_COLUMNS,
);

const FIND = query<FileRow>(`${FILES} AND f.id = $2::uuid`, FILE_COLUMNS);

export class FileListRepository extends Repository {
  /** Newest first. */
  list(
    networkId: string,
    { state, after, most }: { state?: FileRow['state']; after?: FilePosition; most: number },
  ): Promise<FileRow[]> {
    return this.sql.rows(LIST, [networkId, state, after?.[0], after?.[1], most]);
  }

  async find(networkId: string, id: string): Promise<FileRow | undefined> {
    return (await this.sql.rows(FIND, [networkId, id])).at(0);
  }
}
