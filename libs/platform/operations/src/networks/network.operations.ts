import { isDeepStrictEqual } from 'node:util';
import { InputError } from '@groundshift/diagnostics';
import { HOUR_S } from '@groundshift/geodesy';
import { DEFAULT_SOLVER_SETTINGS, type SolverSettings } from '@groundshift/solutions';
import {
  ALL_TIME,
  findStation,
  type NetworkModel,
  Priority,
  referencesOf,
  type Store,
} from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { audit, changeOf } from '../access/audit';
import { Consequences } from '../work/consequences';
import { changeNetwork, requireNetwork } from './network-access';
import { settingsView } from './settings-view';

export const DEFAULT_TENANT = 'default';
const DEFAULT_SESSION_HOURS = 24;

export interface NetworkChanges {
  name?: string;
  sessionHours?: number;
  /** Only the given keys change. `references: undefined` leaves the choice to each monitor again. */
  settings?: Partial<SolverSettings>;
  simulated?: boolean;
}

function nameTaken(name: string): InputError {
  return new InputError('network-exists', `There is a network named ${name} already.`);
}

function withChanges(base: SolverSettings, changes: Partial<SolverSettings> = {}): SolverSettings {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const { references, ...settings } = { ...base, ...Object.fromEntries(given) };
  const chosen = 'references' in changes ? changes.references : references;
  return chosen ? { ...settings, references: chosen } : settings;
}

/** Refuses a choice of references that the table, if there is one yet, does not bear out. */
export function checkChosenReferences(network: NetworkModel): void {
  if (network.stations.length === 0) return;
  const chosen = network.settings.references ?? [];
  const wrong = chosen.find((name) => findStation(network, name)?.role !== 'reference');
  if (wrong === undefined) return;
  const known = referencesOf(network).map(({ name }) => name);
  throw new InputError(
    'unknown-reference',
    `${wrong} is chosen as a reference, but the station table's references are ` +
      `${known.join(', ') || 'none'}. Choose among those, or give ${wrong} the role reference.`,
  );
}

function fieldsOf({ name, sessionS, simulated, settings }: NetworkModel): object {
  return { name, session: `${sessionS / HOUR_S}h`, simulated, ...settingsView(settings) };
}

export class NetworkOperations {
  constructor(private readonly store: Store) {}

  /** The id of a tenant, which is made if it is new. */
  tenantId(name = DEFAULT_TENANT): Promise<string> {
    return this.store.tables.tenant(name);
  }

  find(tenantId: string, name: string): Promise<NetworkModel | undefined> {
    return this.store.networks.named(tenantId, name);
  }

  create(tenantId: string, fields: NetworkChanges & { name: string }): Promise<NetworkModel> {
    const { name, sessionHours = DEFAULT_SESSION_HOURS, simulated = false } = fields;
    const settings = withChanges(DEFAULT_SOLVER_SETTINGS, fields.settings);
    return this.store.transaction(async (repositories) => {
      const row = { name, sessionHours, settings, simulated };
      const id = await repositories.tables.addNetwork(tenantId, row);
      if (id === undefined) throw nameTaken(name);
      await repositories.rules.addDefaults(id);
      const network = await requireNetwork(repositories, id);
      await audit(repositories, network, changeOf('network', name, { after: fieldsOf(network) }));
      return network;
    });
  }

  /**
   * A new session length solves everything again. New settings apply to whatever is solved from now
   * on, so that the user chooses the range to reprocess; `solveAgain` makes that range all of it.
   */
  change(networkId: string, changes: NetworkChanges, solveAgain = false): Promise<NetworkModel> {
    return changeNetwork(this.store, networkId, async (repositories, before) => {
      const { name = before.name, simulated = before.simulated } = changes;
      const { sessionHours = before.sessionS / HOUR_S } = changes;
      if (before.closedBefore !== null && sessionHours * HOUR_S !== before.sessionS) {
        throw new InputError(
          'sessions-closed',
          'The session length must stay, since retention has deleted observations whose solutions could not be made again.',
        );
      }
      const settings = withChanges(before.settings, changes.settings);
      if (changes.settings?.references) checkChosenReferences({ ...before, settings });
      const fields = { name, sessionHours, settings, simulated };
      if (!(await repositories.tables.changeNetwork(networkId, fields))) throw nameTaken(name);
      if (changes.simulated !== undefined) await repositories.tables.markSimulatedByUser(networkId);
      const after = await requireNetwork(repositories, networkId);
      await audit(
        repositories,
        after,
        changeOf('network', name, { before: fieldsOf(before), after: fieldsOf(after) }),
      );
      const newLength = after.sessionS !== before.sessionS;
      if (newLength) {
        await repositories.tasks.drop(networkId, ['session', 'solution']);
        await repositories.tasks.closeRuns(networkId);
        await repositories.warnings.forget(networkId, ['session:', 'solution:']);
        await repositories.sessionOutcomes.forget(networkId);
        await repositories.solutions.withdrawOtherLengths(networkId, after.sessionS);
        await repositories.products.supersedeOtherLengths(networkId, after.sessionS);
      }
      if (newLength || (solveAgain && !isDeepStrictEqual(after.settings, before.settings))) {
        const owed = new Consequences(repositories, after, { traceparent: currentTraceparent() });
        await owed.ofSessions(await owed.sessionsIn(ALL_TIME), Priority.backlog);
      }
      return after;
    });
  }

  /** With all its files, results and owed work. */
  delete(networkId: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      await audit(
        repositories,
        network,
        changeOf('network', network.name, { before: fieldsOf(network) }),
      );
      await repositories.tables.removeNetwork(networkId);
    });
  }
}
