import { randomBytes } from 'node:crypto';
import { HttpStatus, Injectable } from '@nestjs/common';
import type { CreatedKey, CreateKey, KeyView } from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { audit, changeOf, DEFAULT_TENANT } from '@groundshift/operations';
import {
  type NewKey,
  type Repositories,
  sha256Of,
  Store,
  type StoredKey,
} from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import { ProblemError } from '../http/problem-error';

/** So many random bits cannot be searched, which is why a fast hash without salt is enough. */
const SECRET_BYTES = 32;
/** A chosen key that is shorter than this can be guessed from its hash. */
const SHORTEST_SAFE_KEY = 24;

/** Who asks: a key, or whoever runs the `keys` command and so has the database anyway. */
export type KeyManager = Pick<StoredKey, 'tenant' | 'operator'> &
  Partial<Pick<StoredKey, 'tenantId' | 'expiresAt'>>;
export const COMMAND_LINE: KeyManager = { tenant: DEFAULT_TENANT, operator: true };

const logger = createLogger('keys');

function newSecret(): string {
  return `gs_${randomBytes(SECRET_BYTES).toString('base64url')}`;
}

function operatorKey(secret: string, name: string): NewKey {
  const secretSha256 = sha256Of(secret);
  return { tenant: DEFAULT_TENANT, role: 'admin', operator: true, name, secretSha256 };
}

async function viewsOf({ networks }: Repositories, keys: StoredKey[]): Promise<KeyView[]> {
  const names = await networks.names(keys.flatMap(({ networkIds }) => networkIds ?? []));
  return keys.map(
    ({ id, tenant, role, operator, name, createdAt, expiresAt, networkIds, revokedAt }) => ({
      ...{ id, tenant, role, operator, name },
      created_at: createdAt.toISOString(),
      expires_at: expiresAt?.toISOString() ?? null,
      networks: networkIds && networkIds.flatMap((networkId) => names.get(networkId) ?? []),
      revoked_at: revokedAt?.toISOString() ?? null,
    }),
  );
}

async function record(
  repositories: Repositories,
  key: StoredKey,
  action: 'created' | 'revoked',
): Promise<KeyView> {
  const [view] = await viewsOf(repositories, [key]);
  const { id, role, operator, expires_at, networks } = view;
  const fields = {
    [action === 'created' ? 'after' : 'before']: { id, role, operator, expires_at, networks },
  };
  await audit(
    repositories,
    { tenantId: key.tenantId },
    changeOf('key', key.name ?? id, { ...fields, action }),
  );
  return view;
}

/** A key that could make a longer-lived one would never expire. */
function expiryOf(
  { expiresAt: own }: KeyManager,
  { expires_at: wanted }: CreateKey,
): Date | undefined {
  if (wanted === undefined) return own ?? undefined;
  const expiresAt = new Date(wanted);
  if (expiresAt <= new Date())
    throw new InputError('invalid-expiry', `The expiry ${wanted} has passed already.`);
  if (!own || expiresAt <= own) return expiresAt;
  throw new InputError(
    'invalid-expiry',
    `A key cannot outlive the one that makes it, which expires at ${own.toISOString()}.`,
  );
}

async function networkIdsOf(
  { tables }: Repositories,
  tenant: string,
  names: string[],
): Promise<string[]> {
  const ids = [];
  for (const name of new Set(names)) {
    const id = await tables.networkOfTenantNamed(tenant, name);
    if (id === undefined)
      throw new InputError('unknown-network', `The tenant ${tenant} has no network named ${name}.`);
    ids.push(id);
  }
  return ids;
}

export function operatorOnly(what: string): ProblemError {
  return new ProblemError(
    HttpStatus.FORBIDDEN,
    'operator-only',
    `Only the operator's key ${what}.`,
  );
}

@Injectable()
export class KeyService {
  constructor(private readonly store: Store) {}

  /** The key may have expired. */
  authenticate(secret: string): Promise<StoredKey | undefined> {
    return this.store.keys.findUnrevoked(sha256Of(secret));
  }

  async create(manager: KeyManager, request: CreateKey, operator = false): Promise<CreatedKey> {
    const { tenant = manager.tenant, role, name } = request;
    if (tenant !== manager.tenant && !manager.operator) {
      throw operatorOnly('makes keys for other tenants');
    }
    if (operator && request.networks)
      throw new InputError('invalid-key', "An operator's key cannot be limited to networks.");
    const key = newSecret();
    const expiresAt = expiryOf(manager, request);
    return this.store.transaction(async (repositories) => {
      const networkIds =
        request.networks && (await networkIdsOf(repositories, tenant, request.networks));
      const stored = await repositories.keys.add({
        tenant,
        role,
        name,
        operator,
        expiresAt,
        networkIds,
        secretSha256: sha256Of(key),
      });
      return { key, ...(await record(repositories, stored, 'created')) };
    });
  }

  async list({ operator, tenantId }: KeyManager): Promise<KeyView[]> {
    return viewsOf(this.store, await this.store.keys.list(operator ? undefined : tenantId));
  }

  async revoke(manager: KeyManager, id: string): Promise<void> {
    const keys = await this.store.keys.list(manager.operator ? undefined : manager.tenantId);
    const key = keys.find((one) => one.id === id);
    if (!key) throw notFound('key', id);
    if (key.operator && !manager.operator) throw operatorOnly("revokes an operator's key");
    if (key.revokedAt) return;
    await this.store.transaction(async (repositories) => {
      await repositories.keys.revoke(id);
      await record(repositories, key, 'revoked');
    });
  }

  /** Resolves to the secret of an operator's key if there has never been one, and so only once. */
  async makeFirstKey(): Promise<string | undefined> {
    const secret = newSecret();
    return this.store.transaction(async (repositories) => {
      const added = await repositories.keys.addIfFirst(operatorKey(secret, 'First start'));
      if (added) await record(repositories, added, 'created');
      return added && secret;
    });
  }

  /** It takes the place of the key that was configured before. */
  async adoptConfiguredKey(secret: string): Promise<void> {
    const key = operatorKey(secret, 'GROUNDSHIFT_ADMIN_KEY');
    await this.store.transaction(async (repositories) => {
      const { added, revoked } = await repositories.keys.addInPlaceOfNamesakes(key);
      for (const old of revoked) await record(repositories, old, 'revoked');
      if (added) await record(repositories, added, 'created');
    });
    if (!(await this.authenticate(secret))) {
      logger.warn('GROUNDSHIFT_ADMIN_KEY was revoked or replaced, and stays so. Set a new one');
    } else if (secret.length < SHORTEST_SAFE_KEY) {
      logger.warn(`GROUNDSHIFT_ADMIN_KEY is short. Use ${SHORTEST_SAFE_KEY} characters or more`);
    }
  }
}
