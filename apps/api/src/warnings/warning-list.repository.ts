import { Injectable } from '@nestjs/common';
import type { WarningsQuery } from '@groundshift/contracts';
import { Store, type StoredWarning, WARNING_JSON } from '@groundshift/store';

@Injectable()
export class WarningListRepository {
  constructor(private readonly store: Store) {}

  /** Newest first. A period leaves out those that concern no session. */
  list(
    networkId: string,
    { station, code, from, to }: WarningsQuery,
    { before, most }: { before?: number; most: number },
  ): Promise<{ id: number; warning: StoredWarning }[]> {
    return this.store.sql.rows(
      `SELECT id::float8, ${WARNING_JSON} AS warning FROM warnings w
       WHERE network_id = $1::uuid AND ($2::text IS NULL OR upper(station) = upper($2))
         AND ($3::text IS NULL OR code = $3) AND ($4::float8 IS NULL OR start_time >= $4)
         AND ($5::float8 IS NULL OR start_time < $5) AND ($6::bigint IS NULL OR id < $6)
       ORDER BY w.id DESC LIMIT $7`,
      [networkId, station, code, from, to, before, most],
    );
  }
}
