// The stored forms, which have the names that users write. The REST contracts document each field.

interface EverySource {
  name: string;
  enabled: boolean;
}

interface EveryStream extends EverySource {
  station: string | null;
  silence_s: number;
  interval_s: number;
  keep_bytes: boolean;
}

interface EveryPull extends EveryStream {
  host: string;
  port: number;
}

interface EveryPush extends EveryStream {
  mountpoint: string;
  tls: boolean;
  allowed_addresses: string[];
}

interface FolderSettings extends EverySource {
  kind: 'folder';
  path: string;
  poll_s: number;
  quiet_s: number;
  follow_links: boolean;
}

interface NtripSettings extends EveryPull {
  kind: 'ntrip';
  mountpoint: string;
  tls: boolean;
  ntrip_version: 1 | 2 | null;
  username: string | null;
  login_hosts: string[];
  send_position: 'auto' | 'always' | 'never';
  position: { latitude: number; longitude: number; height: number } | null;
}

interface TcpSettings extends EveryPull {
  kind: 'tcp';
}

interface MqttSettings extends EveryPull {
  kind: 'mqtt';
  topic: string;
  tls: boolean;
  username: string | null;
}

export type PushSettings = EveryPush &
  ({ kind: 'ntrip-push' } | { kind: 'tcp-push'; port: number | null });

interface OrbitsSettings extends EverySource {
  kind: 'orbits';
  url: string;
  preset:
    `${'bkg' | 'cddis'}-${'broadcast' | 'ultra-rapid' | 'rapid' | 'final'}` | 'igs-antex' | null;
  login_hosts: string[];
  every_hours: 1 | 3 | 6 | 12 | 24;
  retry_s: number;
  username: string | null;
}

/** All that a client writes, but the password. */
export type SourceSettings =
  FolderSettings | NtripSettings | TcpSettings | MqttSettings | PushSettings | OrbitsSettings;

/** A source's health as its owner sees it. */
export interface SourceReport {
  state: 'disabled' | 'unattended' | 'starting' | 'working' | 'failing' | 'waiting';
  message: string | null;
  last_data_at: string | null;
  problems: { code: string; message: string; count: number; last_at: string }[];
  stream: {
    connections: number;
    bytes: number;
    frames: number;
    skipped_bytes: number;
    bad_checksums: number;
    epochs: number;
    ephemerides: number;
    last_epoch: string | null;
    latency_s: number | null;
    messages: Record<string, number>;
  } | null;
  files: { taken: number; waiting: number; last_name: string | null } | null;
}
