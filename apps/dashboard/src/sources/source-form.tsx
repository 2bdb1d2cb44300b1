import {
  OPERATOR_SOURCE_KINDS,
  ORBIT_PRESET_NAMES,
  SOURCE_KINDS,
  URL_FIELDS,
  type SourceKind,
  type SourceView,
} from '@groundshift/contracts';
import type { VNode } from 'preact';
import { SOURCE_DEFAULTS } from '@groundshift/contracts';
import { useState } from 'preact/hooks';
import { Checkbox, Field, NumberField, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { useIdentity } from '../shell/identity';
import {
  Credentials,
  LoginHosts,
  MqttFields,
  NtripFields,
  PushFields,
  type Stored,
  TcpFields,
  TcpPushFields,
} from './stream-fields';

export const SOURCE_KIND_LABELS: Record<SourceKind, string> = {
  ntrip: 'NTRIP stream',
  tcp: 'TCP stream',
  'ntrip-push': 'Pushed by NTRIP',
  'tcp-push': 'Pushed by TCP',
  mqtt: 'MQTT topic',
  folder: 'Watched folder',
  orbits: 'Orbit downloads',
};

const FILE_STEPS = ['24', '12', '6', '3', '1'].map((hours) => [hours, `${hours} h`] as const);

const PRESETS = [
  ['', 'Another address'] as const,
  ...ORBIT_PRESET_NAMES.map((name) => [name, name] as const),
];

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
          placeholder={String(SOURCE_DEFAULTS.poll_s)}
        />
        <NumberField
          label="Read a file after a rest of, s"
          name="quiet_s"
          initial={source?.quiet_s}
          placeholder={String(SOURCE_DEFAULTS.quiet_s)}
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
  const [preset, setPreset] = useState<(typeof PRESETS)[number][0]>(source?.preset ?? '');
  // What is stored beside a preset belongs to that one, and another brings its own.
  const own = preset === (source?.preset ?? '') ? source : undefined;
  return (
    <>
      <Select label="Product" name="preset" options={PRESETS} value={preset} onChange={setPreset} />
      {(preset === '' || own) && (
        <div key={preset}>
          <Field
            label="Address"
            name="url"
            initial={own?.url}
            required
            hint={`HTTP, HTTPS, FTP or FTPS, with any of ${URL_FIELDS.map((field) => `{${field}}`).join(' ')}`}
          />
          <Select
            label="One file for each"
            name="every_hours"
            options={FILE_STEPS}
            initial={own?.every_hours.toString()}
          />
          <LoginHosts source={own} />
        </div>
      )}
      <div class="row">
        <NumberField
          label="Ask again after, s"
          name="retry_s"
          initial={source?.retry_s}
          placeholder={String(SOURCE_DEFAULTS.retry_s)}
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
      return <TcpFields source={source?.kind === kind ? source : undefined} />;
    case 'ntrip-push':
      return <PushFields source={source?.kind === kind ? source : undefined} />;
    case 'tcp-push':
      return <TcpPushFields source={source?.kind === kind ? source : undefined} />;
    case 'mqtt':
      return <MqttFields source={source?.kind === kind ? source : undefined} />;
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
    station: values.text('station') || null,
    keep_bytes: values.has('keep_bytes'),
    ...numbers('interval_s', 'silence_s'),
  };
  const pulled = { ...stream, host: values.text('host'), ...numbers('port') };
  const pushed = {
    ...stream,
    mountpoint: values.text('mountpoint') || undefined,
    password: values.verbatim('password') || undefined,
    allowed_addresses: values
      .text('allowed_addresses')
      .split(/[\s,]+/)
      .filter(Boolean),
    tls: values.has('tls'),
  };
  const login_hosts = values
    .text('login_hosts')
    .split(/[\s,]+/)
    .filter(Boolean);
  const credentials = {
    username: values.text('username') || null,
    password: values.has('remove_password') ? null : values.verbatim('password') || undefined,
  };
  const byKind: Record<SourceKind, object> = {
    tcp: pulled,
    'ntrip-push': pushed,
    'tcp-push': { ...pushed, ...numbers('port') },
    mqtt: { ...pulled, ...credentials, topic: values.text('topic'), tls: values.has('tls') },
    ntrip: {
      ...pulled,
      ...credentials,
      mountpoint: values.text('mountpoint'),
      tls: values.has('tls'),
      ...numbers('ntrip_version'),
      login_hosts,
      send_position: values.text('send_position'),
      position:
        values.number('latitude') === null ? null : numbers('latitude', 'longitude', 'height'),
    },
    folder: {
      path: values.text('path'),
      follow_links: values.has('follow_links'),
      ...numbers('poll_s', 'quiet_s'),
    },
    orbits: {
      preset: values.text('preset') || null,
      url: values.text('url') || undefined,
      login_hosts,
      ...credentials,
      ...numbers('every_hours', 'retry_s'),
    },
  };
  const kind = values.text('kind') as SourceKind;
  return { kind, name: values.text('name'), enabled: values.has('enabled'), ...byKind[kind] };
}
