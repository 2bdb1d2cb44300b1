import { Injectable } from '@nestjs/common';
import type { TimeSpan } from '@groundshift/geodesy';
import { Store } from '@groundshift/store';

export interface ProductRow extends TimeSpan {
  id: string;
  sizeBytes: number;
  createdAt: Date;
}

@Injectable()
export class ProductListRepository {
  constructor(private readonly store: Store) {}

  /** The current ones that start in a period, newest first. */
  list(networkId: string, { start, end }: TimeSpan, most: number): Promise<ProductRow[]> {
    return this.store.sql.rows(
      `SELECT id, start_time AS start, end_time AS end, size_bytes AS "sizeBytes", created_at AS "createdAt"
       FROM residual_products
       WHERE network_id = $1::uuid AND current AND start_time >= $2 AND start_time < $3
       ORDER BY start_time DESC LIMIT $4`,
      [networkId, start, end, most],
    );
  }
}
