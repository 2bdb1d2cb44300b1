import { Injectable } from '@nestjs/common';
import { Store } from '@groundshift/store';

@Injectable()
export class NetworkListRepository {
  constructor(private readonly store: Store) {}

  async idOf(tenantId: string, name: string): Promise<string | undefined> {
    const rows = await this.store.sql.rows<{ id: string }>(
      'SELECT id FROM networks WHERE tenant_id = $1::uuid AND name = $2',
      [tenantId, name],
    );
    return rows.at(0)?.id;
  }
}
