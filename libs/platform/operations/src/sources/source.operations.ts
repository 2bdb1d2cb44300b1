import { randomUUID } from 'node:crypto';
import type { SourceSettings, WriteSource } from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { findStation, type NetworkModel, type Store, type StoredSource } from '@groundshift/store';
import { changeNetwork } from '../networks/network-access';

/** Five times the 200 streams that one worker is measured with. */
const MOST_SOURCES = 1000;

/** Where a password is sent. It is kept only for the same, or anyone could have it sent to them. */
function serverOf(settings: SourceSettings): string | undefined {
  if (settings.kind === 'orbits') return new URL(settings.url).origin;
  if (settings.kind !== 'ntrip') return undefined;
  return [settings.host.toLowerCase(), settings.port, settings.tls].join();
}

/** With the station spelt as the table spells it. */
function withKnownStation(network: NetworkModel, settings: SourceSettings): SourceSettings {
  if (!('station' in settings) || settings.station === null) return settings;
  const station = findStation(network, settings.station);
  if (station) return { ...settings, station: station.name };
  const reason = `The station table has no ${settings.station}. Add the station before its stream.`;
  throw new InputError('unknown-station', reason);
}

function checkRoom(others: StoredSource[], { name }: SourceSettings): void {
  if (others.some(({ settings }) => settings.name === name)) {
    throw new InputError('source-exists', `There is a source named ${name} already.`);
  }
  if (others.length >= MOST_SOURCES) {
    throw new InputError('too-many-sources', `A network can have ${MOST_SOURCES} sources.`);
  }
}

function requireSource(sources: StoredSource[], id: string): StoredSource {
  const source = sources.find((one) => one.id === id);
  if (!source) throw notFound('source', id);
  return source;
}

export class SourceOperations {
  constructor(private readonly store: Store) {}

  async find(networkId: string, id: string): Promise<StoredSource> {
    return requireSource(await this.store.sources.ofNetwork(networkId), id);
  }

  /** Adds a source, or replaces the one with `id`. An ingest worker starts it at once. */
  save(networkId: string, request: WriteSource, id?: string): Promise<StoredSource> {
    const { password, ...written } = { password: undefined, ...request };
    return changeNetwork(this.store, networkId, async ({ sources }, network) => {
      const settings = withKnownStation(network, written);
      const present = await sources.ofNetwork(networkId);
      const old = id === undefined ? undefined : requireSource(present, id);
      if (old && old.settings.kind !== settings.kind) {
        throw new InputError('invalid-source', 'A source keeps its kind. Add another instead.');
      }
      checkRoom(
        present.filter((one) => one !== old),
        settings,
      );
      const kept = old && serverOf(old.settings) === serverOf(settings) ? old.password : null;
      const source: StoredSource = {
        id: old?.id ?? randomUUID(),
        settings,
        password: password === undefined ? kept : password,
        owner: null,
        report: old?.report ? { ...old.report, state: 'starting', message: null } : null,
        createdAt: old?.createdAt ?? new Date(),
      };
      await sources.save(networkId, source);
      return source;
    });
  }
}
