import { randomBytes, randomUUID } from 'node:crypto';
import {
  isPushed,
  ORBIT_PRESETS,
  type SourceSettings,
  type WriteSource,
} from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { fromUtc } from '@groundshift/geodesy';
import {
  findStation,
  type NetworkModel,
  type Repositories,
  type Store,
  type StoredSource,
} from '@groundshift/store';
import { audit, changeOf } from '../access/audit';
import { changeNetwork } from '../networks/network-access';
import { auditedSettings, lostSecret, withKeptUrl } from './kept-secrets';
import { hashPassword } from './password-hash';

/** Five times the 200 streams that one worker is measured with. */
const MOST_SOURCES = 1000;
/** Written in hexadecimal, it fits the 16 characters that receivers' forms allow. */
const MADE_PASSWORD_BYTES = 8;
const MOUNTPOINT_SUFFIX_BYTES = 3;
const LONGEST_MOUNTPOINT_STEM = 20;

export interface SavedSource extends StoredSource {
  /** A push source's new password, if none was given. It cannot be shown again. */
  madePassword?: string;
}

/** Where a password is sent. It is kept only for the same, or anyone could have it sent to them. */
function serverOf(settings: SourceSettings): string | undefined {
  const others = 'login_hosts' in settings ? settings.login_hosts : [];
  if (settings.kind === 'orbits') {
    const { protocol, host } = new URL(settings.url);
    return [protocol, host, ...others].join();
  }
  if (settings.kind !== 'ntrip' && settings.kind !== 'mqtt') return undefined;
  return [settings.host.toLowerCase(), settings.port, settings.tls, ...others].join();
}

/** All tenants share the caster, so a station's id alone would soon be taken. */
function madeMountpoint(station: string | null): string {
  const stem = (station ?? '').replace(/\W/g, '').slice(0, LONGEST_MOUNTPOINT_STEM) || 'NAV';
  return `${stem}_${randomBytes(MOUNTPOINT_SUFFIX_BYTES).toString('hex')}`.toUpperCase();
}

/** A preset's URL gives way to a mirror's. Its login host is trusted only with its own URL. */
function withPreset(request: Extract<WriteSource, { kind: 'orbits' }>): SourceSettings {
  const preset = request.preset === null ? undefined : ORBIT_PRESETS[request.preset];
  const { url = preset?.url ?? '' } = request;
  const every_hours = preset?.every_hours ?? request.every_hours;
  const presetHosts = (url === preset?.url && preset.login_hosts) || [];
  const login_hosts = [...new Set([...request.login_hosts, ...presetHosts])];
  return { ...request, url, every_hours, login_hosts };
}

function settingsOf(request: WriteSource, old?: SourceSettings): SourceSettings {
  const written = { ...request };
  if ('password' in written) delete written.password;
  if (written.kind === 'orbits') return withPreset(written);
  if (!isPushed(written)) return written;
  const kept = old && isPushed(old) ? old.mountpoint : undefined;
  return { ...written, mountpoint: written.mountpoint ?? kept ?? madeMountpoint(written.station) };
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

function closeIfUnstreamed({ liveBlocks }: Repositories, networkId: string): Promise<void> {
  return liveBlocks.hastenIfUnstreamed(networkId, fromUtc(new Date()));
}

const fieldsOf = ({ settings, password }: StoredSource): object =>
  auditedSettings(settings, { password });

export class SourceOperations {
  constructor(private readonly store: Store) {}

  async find(networkId: string, id: string): Promise<StoredSource> {
    return requireSource(await this.store.sources.ofNetwork(networkId), id);
  }

  /** Adds a source, or replaces the one with `id`. An ingest worker starts it at once. */
  async save(networkId: string, request: WriteSource, id?: string): Promise<SavedSource> {
    const { password } = { password: undefined, ...request };
    const needsOne = isPushed(request) && id === undefined && password === undefined;
    const madePassword = needsOne ? randomBytes(MADE_PASSWORD_BYTES).toString('hex') : undefined;
    const pushPassword = isPushed(request) ? (password ?? madePassword) : undefined;
    const passwordHash = pushPassword && (await hashPassword(pushPassword));
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const { sources, casters } = repositories;
      const present = await sources.ofNetwork(networkId);
      const old = id === undefined ? undefined : requireSource(present, id);
      const settings = withKnownStation(
        network,
        withKeptUrl(settingsOf(request, old?.settings), old),
      );
      if (old && old.settings.kind !== settings.kind) {
        throw new InputError('invalid-source', 'A source keeps its kind. Add another instead.');
      }
      checkRoom(
        present.filter((one) => one !== old),
        settings,
      );
      if (old?.lost.includes('secret') && password === undefined) throw lostSecret();
      const kept = old && serverOf(old.settings) === serverOf(settings) ? old.password : null;
      const source: StoredSource = {
        id: old?.id ?? randomUUID(),
        settings,
        password: password === undefined || isPushed(settings) ? kept : password,
        lost: [],
        owner: null,
        report: old?.report ? { ...old.report, state: 'starting', message: null } : null,
        createdAt: old?.createdAt ?? new Date(),
      };
      await sources.save(networkId, source);
      const after = { ...fieldsOf(source), ...(passwordHash && { password: passwordHash }) };
      await audit(
        repositories,
        network,
        changeOf('source', settings.name, { before: old && fieldsOf(old), after }),
      );
      if (isPushed(settings)) await casters.saveLogin(source.id, settings, passwordHash);
      await closeIfUnstreamed(repositories, networkId);
      return { ...source, madePassword };
    });
  }

  /** Its data stays. */
  remove(networkId: string, id: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const source = requireSource(await repositories.sources.ofNetwork(networkId), id);
      await audit(
        repositories,
        network,
        changeOf('source', source.settings.name, { before: fieldsOf(source) }),
      );
      await repositories.sources.remove(id);
      await closeIfUnstreamed(repositories, networkId);
    });
  }
}
