import { randomBytes } from 'node:crypto';
import { HttpStatus, Injectable } from '@nestjs/common';
import type { CreatedKey, CreateKey, KeyView } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { DEFAULT_TENANT } from '@groundshift/operations';
import { type NewKey, sha256Of, Store, type StoredKey } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import { ProblemError } from '../http/problem-error';

/** So many random bits cannot be searched, which is why a fast hash without salt is enough. */
const SECRET_BYTES = 32;
/** A chosen key that is shorter than this can be guessed from its hash. */
const SHORTEST_SAFE_KEY = 24;

/** Who asks: a key, or whoever runs the `keys` command and so has the database anyway. */
export type KeyManager = Pick<StoredKey, 'tenant' | 'operator'> & { tenantId?: string };
export const COMMAND_LINE: KeyManager = { tenant: DEFAULT_TENANT, operator: true };

const logger = createLogger('keys');

function newSecret(): string {
  return `gs_${randomBytes(SECRET_BYTES).toString('base64url')}`;
}

function operatorKey(secret: string, name: string): NewKey {
  const secretSha256 = sha256Of(secret);
  return { tenant: DEFAULT_TENANT, role: 'admin', operator: true, name, secretSha256 };
}

function toView({ id, tenant, role, operator, name, createdAt, revokedAt }: StoredKey): KeyView {
  const times = {
    created_at: createdAt.toISOString(),
    revoked_at: revokedAt?.toISOString() ?? null,
  };
  return { id, tenant, role, operator, name, ...times };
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

  authenticate(secret: string): Promise<StoredKey | undefined> {
    return this.store.keys.findValid(sha256Of(secret));
  }

  async create(manager: KeyManager, request: CreateKey, operator = false): Promise<CreatedKey> {
    const { tenant = manager.tenant, role, name } = request;
    if (tenant !== manager.tenant && !manager.operator) {
      throw operatorOnly('makes keys for other tenants');
    }
    const key = newSecret();
    const stored = await this.store.keys.add({
      tenant,
      role,
      name,
      operator,
      secretSha256: sha256Of(key),
    });
    return { key, ...toView(stored) };
  }

  async list({ operator, tenantId }: KeyManager): Promise<KeyView[]> {
    return (await this.store.keys.list(operator ? undefined : tenantId)).map(toView);
  }

  async revoke(manager: KeyManager, id: string): Promise<void> {
    const key = (await this.list(manager)).find((one) => one.id === id);
    if (!key) throw notFound('key', id);
    if (key.operator && !manager.operator) throw operatorOnly("revokes an operator's key");
    await this.store.keys.revoke(id);
  }

  /** Resolves to the secret of an operator's key if there has never been one, and so only once. */
  async makeFirstKey(): Promise<string | undefined> {
    const secret = newSecret();
    return (await this.store.transaction(({ keys }) =>
      keys.addIfFirst(operatorKey(secret, 'First start')),
    ))
      ? secret
      : undefined;
  }

  /** It takes the place of the key that was configured before. */
  async adoptConfiguredKey(secret: string): Promise<void> {
    const key = operatorKey(secret, 'GROUNDSHIFT_ADMIN_KEY');
    await this.store.transaction(({ keys }) => keys.addInPlaceOfNamesakes(key));
    if (!(await this.authenticate(secret))) {
      logger.warn('GROUNDSHIFT_ADMIN_KEY was revoked or replaced, and stays so. Set a new one');
    } else if (secret.length < SHORTEST_SAFE_KEY) {
      logger.warn(`GROUNDSHIFT_ADMIN_KEY is short. Use ${SHORTEST_SAFE_KEY} characters or more`);
    }
  }
}
