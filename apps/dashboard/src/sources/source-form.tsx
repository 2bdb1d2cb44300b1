import {
  OPERATOR_SOURCE_KINDS,
  SOURCE_KINDS,
  URL_FIELDS,
  type SourceKind,
  type SourceView,
} from '@groundshift/contracts';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Checkbox, Field, NumberField, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { useIdentity } from '../shell/identity';
import { StationSelect } from '../stations/station-select';

export const SOURCE_KIND_LABELS: Record<SourceKind, string> = {
  ntrip: 'NTRIP stream',
  tcp: 'TCP stream',
  folder: 'Watched folder',
  orbits: 'Orbit downloads',
};

type Stored<Kind extends SourceKind> = { source?: Extract<SourceView, { kind: Kind }> };

const NTRIP_VERSIONS = [
  ['', 'Try both'],
  ['2', '2'],
  ['1', '1'],
] as const;
const FILE_STEPS = ['24', '12', '6', '3', '1'].map((hours) => [hours, `${hours} h`] as const);

function Credentials({ source }: Stored<'ntrip' | 'orbits'>): VNode {
  return (
    <>
      <div class="row">
        <Field label="User name" name="username" initial={source?.username} autocomplete="off" />
        <Field
          label="Password"
          name="password"
          type="password"
          autocomplete="new-password"
          hint={source?.has_password && 'Blank: kept, unless the server changes'}
        />
      </div>
      {source?.has_password && <Checkbox label="Remove the password" name="remove_password" />}
    </>
  );
}

function StreamFields({ source }: Stored<'ntrip' | 'tcp'>): VNode {
  return (
    <>
      <div class="row">
        <Field label="Host" name="host" initial={source?.host} required />
        <NumberField
          label="Port"
          name="port"
          initial={source?.port}
          min={1}
          max={65_535}
          step={1}
          required
        />
        <StationSelect
          label="Station"
          name="station"
          initial={source?.station}
          any="None: ephemerides only"
        />
      </div>
      <div class="row">
        <NumberField
          label="Keep one epoch in, s"
          name="interval_s"
          initial={source?.interval_s}
          placeholder="Default"
          hint="0 keeps them all"
        />
        <NumberField
          label="Reconnect after a silence of, s"
          name="silence_s"
          initial={source?.silence_s}
          placeholder="Default"
        />
      </div>
    </>
  );
}

function NtripFields({ source }: Stored<'ntrip'>): VNode {
  return (
    <>
      <StreamFields source={source} />
      <div class="row">
        <Field label="Mountpoint" name="mountpoint" initial={source?.mountpoint} required />
        <Select<string>
          label="NTRIP version"
          name="ntrip_version"
          options={NTRIP_VERSIONS}
          initial={source?.ntrip_version?.toString()}
        />
      </div>
      <Credentials source={source} />
      <Checkbox label="TLS" name="tls" initial={source?.tls} />
    </>
  );
}

function FolderFields({ source }: Stored<'folder'>): VNode {
  return (
    <>
      <Field
        label="Folder on the server"
        name="path"
        initial={source?.path}
        required
        hint="Its files are never moved or changed."
      />
      <div class="row">
        <NumberField
          label="Look every, s"
          name="poll_s"
          initial={source?.poll_s}
          placeholder="Default"
        />
        <NumberField
          label="Read a file after a rest of, s"
          name="quiet_s"
          initial={source?.quiet_s}
          placeholder="Default"
        />
      </div>
      <Checkbox
        label="Follow links out of the folder"
        name="follow_links"
        initial={source?.follow_links}
      />
    </>
  );
}

function OrbitFields({ source }: Stored<'orbits'>): VNode {
  return (
    <>
      <Field
        label="Address"
        name="url"
        initial={source?.url}
        required
        hint={`With any of ${URL_FIELDS.map((field) => `{${field}}`).join(' ')}`}
      />
      <div class="row">
        <Select
          label="One file for each"
          name="every_hours"
          options={FILE_STEPS}
          initial={source?.every_hours.toString()}
        />
        <NumberField
          label="Ask again after, s"
          name="retry_s"
          initial={source?.retry_s}
          placeholder="Default"
        />
      </div>
      <Credentials source={source} />
    </>
  );
}

function KindFields({ kind, source }: { kind: SourceKind; source?: SourceView }): VNode {
  switch (kind) {
    case 'ntrip':
      return <NtripFields source={source?.kind === kind ? source : undefined} />;
    case 'tcp':
      return <StreamFields source={source?.kind === kind ? source : undefined} />;
    case 'folder':
      return <FolderFields source={source?.kind === kind ? source : undefined} />;
    case 'orbits':
      return <OrbitFields source={source?.kind === kind ? source : undefined} />;
  }
}

export function useAllowedKinds(): SourceKind[] {
  const { operator } = useIdentity();
  return SOURCE_KINDS.filter((kind) => operator || !OPERATOR_SOURCE_KINDS.includes(kind));
}

export function SourceFields({ source }: { source?: SourceView }): VNode {
  const [kind, setKind] = useState(source?.kind ?? 'ntrip');
  const allowed = useAllowedKinds();
  const kinds = (source ? [source.kind] : allowed).map(
    (name) => [name, SOURCE_KIND_LABELS[name]] as const,
  );
  return (
    <>
      <div class="row">
        <Field label="Name" name="name" initial={source?.name} required maxLength={200} />
        <Select label="Kind" name="kind" options={kinds} value={kind} onChange={setKind} />
      </div>
      <KindFields {...{ kind, source }} />
      <Checkbox label="Enabled" name="enabled" initial={source?.enabled ?? true} />
    </>
  );
}

/** A number that is left blank is left out, for the server to fill in. */
export function sourceOf(values: FormValues): object {
  const numbers = (...names: string[]): object =>
    Object.fromEntries(names.map((name) => [name, values.number(name) ?? undefined]));
  const stream = {
    host: values.text('host'),
    station: values.text('station') || null,
    ...numbers('port', 'interval_s', 'silence_s'),
  };
  const credentials = {
    username: values.text('username') || null,
    password: values.has('remove_password') ? null : values.verbatim('password') || undefined,
  };
  const byKind: Record<SourceKind, object> = {
    tcp: stream,
    ntrip: {
      ...stream,
      ...credentials,
      mountpoint: values.text('mountpoint'),
      tls: values.has('tls'),
      ...numbers('ntrip_version'),
    },
    folder: {
      path: values.text('path'),
      follow_links: values.has('follow_links'),
      ...numbers('poll_s', 'quiet_s'),
    },
    orbits: { url: values.text('url'), ...credentials, ...numbers('every_hours', 'retry_s') },
  };
  const kind = values.text('kind') as SourceKind;
  return { kind, name: values.text('name'), enabled: values.has('enabled'), ...byKind[kind] };
}
