import { Injectable } from '@nestjs/common';
import type { Role } from '@groundshift/contracts';
import { prepared, type Prisma, Store } from '@groundshift/store';

/** A key without its secret, which is never stored. */
export interface StoredKey {
  id: string;
  tenantId: string;
  tenant: string;
  role: Role;
  operator: boolean;
  name: string | null;
  createdAt: Date;
  revokedAt: Date | null;
}

export interface NewKey {
  tenant: string;
  role: Role;
  operator: boolean;
  name?: string;
  secretSha256: string;
}

/** Several API processes may start at once on an empty database. */
const FIRST_KEY_LOCK = 72_707_380;

function selection(condition: string): string {
  return `
    SELECT k.id, tenant_id AS "tenantId", t.name AS tenant, role::text, operator, k.name,
      k.created_at AS "createdAt", revoked_at AS "revokedAt"
    FROM api_keys k JOIN tenants t ON t.id = tenant_id WHERE ${condition} ORDER BY k.created_at, k.id`;
}

const VALID_KEY = prepared('key', selection('secret_sha256 = $1 AND revoked_at IS NULL'));

async function insert(
  prisma: Prisma.TransactionClient,
  { tenant, ...key }: NewKey,
): Promise<string> {
  await prisma.tenant.createMany({ data: { name: tenant }, skipDuplicates: true });
  const data = { ...key, tenant: { connect: { name: tenant } } };
  return (await prisma.apiKey.create({ data, select: { id: true } })).id;
}

@Injectable()
export class KeyRepository {
  constructor(private readonly store: Store) {}

  async add(key: NewKey): Promise<StoredKey> {
    const [added] = await this.select('k.id = $1::uuid', [await insert(this.store.prisma, key)]);
    return added;
  }

  /** Resolves to whether it was added: not if any operator's key has ever been made. */
  addIfFirst(key: NewKey): Promise<boolean> {
    return this.exclusively(async (prisma) => {
      if ((await prisma.apiKey.count({ where: { operator: true } })) > 0) return false;
      await insert(prisma, key);
      return true;
    });
  }

  /** Adds it unless its secret is known, and then revokes the operator's keys of the same name. */
  addInPlaceOfNamesakes(key: NewKey): Promise<void> {
    const { name, secretSha256 } = key;
    return this.exclusively(async (prisma) => {
      if ((await prisma.apiKey.count({ where: { secretSha256 } })) > 0) return;
      await prisma.apiKey.updateMany({
        where: { name, operator: true, revokedAt: null },
        data: { revokedAt: new Date() },
      });
      await insert(prisma, key);
    });
  }

  async findValid(secretSha256: string): Promise<StoredKey | undefined> {
    return (await this.store.sql.rows<StoredKey>(VALID_KEY, [secretSha256])).at(0);
  }

  /** Of one tenant, or of all. */
  list(tenantId?: string): Promise<StoredKey[]> {
    return this.select('$1::uuid IS NULL OR tenant_id = $1::uuid', [tenantId ?? null]);
  }

  async revoke(id: string): Promise<void> {
    await this.store.prisma.apiKey.updateMany({
      where: { id, revokedAt: null },
      data: { revokedAt: new Date() },
    });
  }

  private exclusively<Result>(
    work: (prisma: Prisma.TransactionClient) => Promise<Result>,
  ): Promise<Result> {
    const patienceMs = 60_000;
    return this.store.prisma.$transaction(
      async (prisma) => {
        await prisma.$executeRaw`SELECT pg_advisory_xact_lock(${FIRST_KEY_LOCK})`;
        return work(prisma);
      },
      { maxWait: patienceMs, timeout: patienceMs },
    );
  }

  private select(condition: string, values: unknown[]): Promise<StoredKey[]> {
    return this.store.sql.rows(selection(condition), values);
  }
}
