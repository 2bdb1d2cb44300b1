import { AsyncLocalStorage } from 'node:async_hooks';
import { isDeepStrictEqual } from 'node:util';
import type { AuditedObject, ChangeView } from '@groundshift/contracts';
import type { FieldChange, Repositories } from '@groundshift/store';

export interface Actor {
  keyId: string | null;
  actor: string;
}

const COMMAND_LINE: Actor = { keyId: null, actor: 'command line' };
/** Only the fact that they changed is recorded. */
const SECRET_FIELDS = ['secret', 'password', 'credentials'];

const acting = new AsyncLocalStorage<Actor>();

/** Whatever `work` changes is put down to this actor. */
export function actingAs<Result>(actor: Actor, work: () => Result): Result {
  return acting.run(actor, work);
}

function differences(before: object = {}, after: object = {}): FieldChange[] {
  const [old, now] = [before, after].map(
    (fields) => new Map<string, unknown>(Object.entries(fields)),
  );
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((field) => {
    const values = [old.get(field) ?? null, now.get(field) ?? null];
    if (isDeepStrictEqual(values[0], values[1])) return [];
    const shown = values.map((value) =>
      value !== null && SECRET_FIELDS.includes(field) ? '***' : value,
    );
    return { field, old: shown[0], new: shown[1] };
  });
}

/** What became of a thing, from its fields as users write them. Empty if nothing changed. */
export function changeOf(
  object: AuditedObject,
  name: string,
  { before, after, action }: { before?: object; after?: object; action?: ChangeView['action'] },
): ChangeView[] {
  const changes = differences(before, after);
  if (before && after && !action && changes.length === 0) return [];
  return [
    {
      object,
      name,
      action: action ?? (before ? (after ? 'changed' : 'deleted') : 'created'),
      changes,
    },
  ];
}

/** Call it in the transaction of the changes. `place` is their network, or for keys a tenant. */
export function audit(
  repositories: Repositories,
  place: { tenantId: string; id?: string; name?: string },
  changes: ChangeView[],
): Promise<void> {
  const { tenantId, id: networkId = null, name: network = null } = place;
  const who = acting.getStore() ?? COMMAND_LINE;
  return repositories.audit.add(
    changes.map((change) => ({ ...change, ...who, tenantId, networkId, network })),
  );
}
