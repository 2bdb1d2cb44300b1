import type { SourceKind, SourceView } from '@groundshift/contracts';
import type { VNode } from 'preact';
import { SOURCE_DEFAULTS } from '@groundshift/contracts';
import { Checkbox, Field, NumberField, optionsOf, Select } from '../controls/fields';
import { StationSelect } from '../stations/station-select';

export type Stored<Kind extends SourceKind> = { source?: Extract<SourceView, { kind: Kind }> };

const POSITION_RULES = optionsOf({ auto: 'If awaited', always: 'Always', never: 'Never' });
const POSITION_LABELS = { latitude: 'Latitude, °', longitude: 'Longitude, °', height: 'Height, m' };
const PORT_LIMITS = { min: 1, max: 65_535, step: 1 };
const NTRIP_VERSIONS = [
  ['', 'Try both'],
  ['2', '2'],
  ['1', '1'],
] as const;

export function Credentials({ source }: Stored<'ntrip' | 'mqtt' | 'orbits'>): VNode {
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

function StreamFields({ source }: Stored<Exclude<SourceKind, 'folder' | 'orbits'>>): VNode {
  return (
    <>
      <div class="row">
        <StationSelect
          label="Station"
          name="station"
          initial={source?.station}
          any="None: ephemerides only"
        />
        <NumberField
          label="Keep one epoch in, s"
          name="interval_s"
          initial={source?.interval_s}
          placeholder={String(SOURCE_DEFAULTS.interval_s)}
          hint="0 keeps them all"
        />
        <NumberField
          label="Reconnect after a silence of, s"
          name="silence_s"
          initial={source?.silence_s}
          placeholder={String(SOURCE_DEFAULTS.silence_s)}
        />
      </div>
      <Checkbox
        label="Keep what comes as files"
        name="keep_bytes"
        initial={source?.keep_bytes ?? true}
      />
    </>
  );
}

export function TcpFields({ source }: Stored<'ntrip' | 'tcp' | 'mqtt'>): VNode {
  return (
    <>
      <div class="row">
        <Field label="Host" name="host" initial={source?.host} required />
        <NumberField label="Port" name="port" initial={source?.port} {...PORT_LIMITS} required />
      </div>
      <StreamFields source={source} />
    </>
  );
}

export function LoginHosts({ source }: Stored<'ntrip' | 'orbits'>): VNode {
  return (
    <Field
      label="Login hosts"
      name="login_hosts"
      initial={source?.login_hosts.join(', ')}
      hint="Other servers that get the password when a redirect leads there"
    />
  );
}

function PositionFields({ source }: Stored<'ntrip'>): VNode {
  return (
    <div class="row">
      <Select
        label="Send a position"
        name="send_position"
        options={POSITION_RULES}
        initial={source?.send_position}
      />
      {optionsOf(POSITION_LABELS).map(([name, label]) => (
        <NumberField
          key={name}
          label={label}
          name={name}
          initial={source?.position?.[name]}
          placeholder="Station’s"
        />
      ))}
    </div>
  );
}

export function NtripFields({ source }: Stored<'ntrip'>): VNode {
  return (
    <>
      <TcpFields source={source} />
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
      <LoginHosts source={source} />
      <PositionFields source={source} />
      <Checkbox label="TLS" name="tls" initial={source?.tls} />
    </>
  );
}

export function MqttFields({ source }: Stored<'mqtt'>): VNode {
  return (
    <>
      <TcpFields source={source} />
      <Field label="Topic" name="topic" initial={source?.topic} required />
      <Credentials source={source} />
      <Checkbox label="TLS" name="tls" initial={source?.tls} />
    </>
  );
}

export function PushFields({ source }: Stored<'ntrip-push' | 'tcp-push'>): VNode {
  const blank = source ? 'Blank: kept' : 'Blank: one is made';
  return (
    <>
      <StreamFields source={source} />
      <div class="row">
        <Field label="Mountpoint" name="mountpoint" initial={source?.mountpoint} hint={blank} />
        <Field
          label="Password"
          name="password"
          type="password"
          autocomplete="new-password"
          hint={blank}
        />
      </div>
      <Field
        label="Allowed addresses"
        name="allowed_addresses"
        initial={source?.allowed_addresses.join(', ')}
        hint="Addresses or ranges. Blank: any"
      />
      <Checkbox label="Require TLS" name="tls" initial={source?.tls} />
    </>
  );
}

export function TcpPushFields({ source }: Stored<'tcp-push'>): VNode {
  return (
    <>
      <NumberField
        label="A port of its own"
        name="port"
        initial={source?.port}
        {...PORT_LIMITS}
        hint="Blank: it sends the line LOGIN MOUNTPOINT PASSWORD to the caster port"
      />
      <PushFields source={source} />
    </>
  );
}
