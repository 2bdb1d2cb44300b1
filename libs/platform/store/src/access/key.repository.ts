import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson } from '../connection/values';
import type { ApiKey } from '../generated/client';
import type { KeyRole } from '../generated/enums';

/** A key without its secret, which is never stored. */
export interface StoredKey extends Omit<ApiKey, 'secretSha256' | 'networkIds'> {
  tenant: string;
  /** The only networks that it may use. Null: all of its tenant's. */
  networkIds: string[] | null;
}

export interface NewKey {
  tenant: string;
  role: KeyRole;
  operator: boolean;
  name?: string;
  expiresAt?: Date;
  networkIds?: string[];
  secretSha256: string;
}

const LOCK_OPERATOR_KEYS = command('SELECT FROM pg_advisory_xact_lock(72707380)');

/** Every request asks it. */
const UNREVOKED = query<StoredKey>(
  `SELECT k.id, k.tenant_id AS "tenantId", t.name AS tenant, k.role::text, k.operator, k.name,
     k.created_at AS "createdAt", k.expires_at AS "expiresAt", k.revoked_at AS "revokedAt",
     k.network_ids AS "networkIds"
   FROM api_keys k JOIN tenants t ON t.id = k.tenant_id
   WHERE k.secret_sha256 = $1 AND k.revoked_at IS NULL`,
  {
    id: 'string',
    tenantId: 'string',
    tenant: 'string',
    role: 'string',
    operator: 'boolean',
    name: 'string',
    createdAt: 'date',
    expiresAt: 'date',
    revokedAt: 'date',
    networkIds: 'json',
  },
  'key',
);

const WITH_TENANT = {
  omit: { secretSha256: true },
  include: { tenant: { select: { name: true } } },
} as const;

function storedKey(row: Omit<ApiKey, 'secretSha256'> & { tenant: { name: string } }): StoredKey {
  return { ...row, tenant: row.tenant.name, networkIds: fromJson(row.networkIds) };
}

export class KeyRepository extends Repository {
  async add({ tenant, ...key }: NewKey): Promise<StoredKey> {
    await this.prisma.tenant.createMany({ data: { name: tenant }, skipDuplicates: true });
    const data = { ...key, tenant: { connect: { name: tenant } } };
    return storedKey(await this.prisma.apiKey.create({ data, ...WITH_TENANT }));
  }

  /** Adds it unless an operator's key has ever been made. Call it in a transaction. */
  async addIfFirst(key: NewKey): Promise<StoredKey | undefined> {
    // Several API processes may start at once on an empty database.
    await this.sql.run(LOCK_OPERATOR_KEYS);
    if ((await this.prisma.apiKey.count({ where: { operator: true } })) > 0) return undefined;
    return this.add(key);
  }

  /** Adds it unless its secret is known, and revokes the operator's keys of the same name. Call it in a transaction. */
  async addInPlaceOfNamesakes(key: NewKey): Promise<{ added?: StoredKey; revoked: StoredKey[] }> {
    const { name, secretSha256 } = key;
    await this.sql.run(LOCK_OPERATOR_KEYS);
    if ((await this.prisma.apiKey.count({ where: { secretSha256 } })) > 0) return { revoked: [] };
    const revoked = await this.prisma.apiKey.updateManyAndReturn({
      where: { name, operator: true, revokedAt: null },
      data: { revokedAt: new Date() },
      ...WITH_TENANT,
    });
    return { added: await this.add(key), revoked: revoked.map(storedKey) };
  }

  /** It may have expired. */
  async findUnrevoked(secretSha256: string): Promise<StoredKey | undefined> {
    return (await this.sql.rows(UNREVOKED, [secretSha256])).at(0);
  }

  async isValid(id: string): Promise<boolean> {
    return (await this.prisma.apiKey.count({ where: { id, revokedAt: null } })) > 0;
  }

  /** Of one tenant, or of all. */
  async list(tenantId?: string): Promise<StoredKey[]> {
    const rows = await this.prisma.apiKey.findMany({
      where: { tenantId },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
      ...WITH_TENANT,
    });
    return rows.map(storedKey);
  }

  async revoke(id: string): Promise<void> {
    await this.prisma.apiKey.updateMany({
      where: { id, revokedAt: null },
      data: { revokedAt: new Date() },
    });
  }
}
