import { Injectable } from '@nestjs/common';
import { Store } from '@groundshift/store';

export interface NetworkRow {
  id: string;
  createdAt: Date;
  /** Alarms that have not cleared. */
  warning: number;
  critical: number;
}

@Injectable()
export class NetworkListRepository {
  constructor(private readonly store: Store) {}

  /** All of a tenant's by name, or the one with an id. */
  list(tenantId: string, id?: string): Promise<NetworkRow[]> {
    return this.store.sql.rows(
      `SELECT id, created_at AS "createdAt", active.* FROM networks n CROSS JOIN LATERAL (
         SELECT (count(*) FILTER (WHERE level = 'warning'))::int AS warning,
           (count(*) FILTER (WHERE level = 'critical'))::int AS critical
         FROM alarms WHERE network_id = n.id AND state IN ('open', 'acknowledged')) active
       WHERE tenant_id = $1::uuid AND ($2::uuid IS NULL OR id = $2) ORDER BY lower(name), name`,
      [tenantId, id],
    );
  }
}
