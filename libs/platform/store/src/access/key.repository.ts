import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import type { ApiKey } from '../generated/client';
import type { KeyRole } from '../generated/enums';

/** A key without its secret, which is never stored. */
export interface StoredKey extends Omit<ApiKey, 'secretSha256'> {
  tenant: string;
}

export interface NewKey {
  tenant: string;
  role: KeyRole;
  operator: boolean;
  name?: string;
  secretSha256: string;
}

const LOCK_OPERATOR_KEYS = command('SELECT FROM pg_advisory_xact_lock(72707380)');

const WITH_TENANT = {
  omit: { secretSha256: true },
  include: { tenant: { select: { name: true } } },
} as const;

function storedKey(row: Omit<StoredKey, 'tenant'> & { tenant: { name: string } }): StoredKey {
  return { ...row, tenant: row.tenant.name };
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
  async addInPlaceOfNamesakes(key: NewKey): Promise<StoredKey | undefined> {
    const { name, secretSha256 } = key;
    await this.sql.run(LOCK_OPERATOR_KEYS);
    if ((await this.prisma.apiKey.count({ where: { secretSha256 } })) > 0) return undefined;
    await this.prisma.apiKey.updateMany({
      where: { name, operator: true, revokedAt: null },
      data: { revokedAt: new Date() },
    });
    return this.add(key);
  }

  async findValid(secretSha256: string): Promise<StoredKey | undefined> {
    const row = await this.prisma.apiKey.findFirst({
      where: { secretSha256, revokedAt: null },
      ...WITH_TENANT,
    });
    return row ? storedKey(row) : undefined;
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
