import { z } from 'zod';
import { gpsTimeSchema, instantSchema, lineSchema } from './field.contract';
import { ORBIT_PRESET_NAMES } from './orbit-presets';
import { URL_FIELDS } from './source-kind';

const NTRIP_PORT = 2101;
const MQTT_PORT = 1883;
const SHORTEST_PUSH_PASSWORD = 8;
const URL_FIELD = new RegExp(`\\{(${URL_FIELDS.join('|')})\\}`, 'g');

const seconds = (least: number): z.ZodNumber => z.number().min(least).max(86_400);
const portSchema = z.int().min(1).max(65_535);

/** The dashboard shows them in the fields that are left blank. */
export const SOURCE_DEFAULTS = {
  silence_s: 60,
  interval_s: 0,
  poll_s: 5,
  quiet_s: 15,
  retry_s: 900,
};

const everySource = { name: lineSchema(200), enabled: z.boolean().default(true) };

const hostSchema = z.union(
  [z.hostname(), z.ipv6()],
  'Write a host name or an address, and nothing else',
);

const everyStream = {
  station: lineSchema(100)
    .nullable()
    .describe('Whose observations it carries. With null, only its ephemerides are kept.'),
  silence_s: seconds(1)
    .default(SOURCE_DEFAULTS.silence_s)
    .describe('After so long without a frame, the connection is given up.'),
  interval_s: z
    .int()
    .min(0)
    .max(300)
    .default(SOURCE_DEFAULTS.interval_s)
    .describe('Keeps only the epochs at multiples of this. 0 keeps all.'),
  keep_bytes: z.boolean().default(true).describe('Whether what comes is also stored as files.'),
};

const pushMountpointSchema = z
  .string()
  .regex(/^\w[\w.-]{0,99}$/, 'Write it with letters, digits, _, . and - only')
  .describe('The name with which the receiver logs in. No two sources have the same.');

const everyPush = {
  mountpoint: pushMountpointSchema,
  tls: z.boolean().default(false).describe('Whether connections without TLS are refused.'),
  allowed_addresses: z
    .array(
      z.union(
        [z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()],
        'Write an address, or a range like 10.1.0.0/16',
      ),
    )
    .max(100)
    .default([])
    .describe('Where the receiver may connect from. Empty: anywhere.'),
};

const pushLoginFields = {
  mountpoint: pushMountpointSchema
    .optional()
    .describe('Left out, the stored one stays, or one is made.'),
  password: z
    .string()
    .min(SHORTEST_PUSH_PASSWORD)
    .regex(/^[!-~]{0,100}$/, 'Write up to 100 printable ASCII characters, without spaces')
    .optional()
    .describe('Left out, the stored one stays, or one is made and returned once.'),
};

const usernameSchema = lineSchema(200)
  .regex(/^[^:]+$/, 'Basic authentication allows no colon in a user name')
  .nullable()
  .default(null);

const passwordField = {
  password: lineSchema(500)
    .nullable()
    .optional()
    .describe('Never returned. Left out, the stored one stays, unless the server changes.'),
};

const urlTemplateSchema = lineSchema(2000)
  .refine(
    (url) => /^(https?|ftps?):\/\/[^\s/{}]+\/\S+$/.test(url),
    'Write https://HOST/PATH, or the same with http, ftp or ftps',
  )
  .refine((url) => !/^[^/]*\/\/[^/]*@/.test(url), 'Give `username` and `password` on their own')
  .refine((url) => URL.canParse(url), 'It is not a URL')
  .refine(
    (url) => !/[{}]/.test(url.replace(URL_FIELD, '')),
    `The fields are ${URL_FIELDS.map((field) => `{${field}}`).join(', ')}`,
  )
  .refine(
    (url) => /\{(d|dd|ddd)\}|^[^{]*\.atx(\.gz)?$/i.test(url),
    'It must name the day, with {ddd}, {dd} or {d}, or be an ANTEX file',
  );

const loginHostsSchema = z
  .array(
    lineSchema(300).refine(
      (entry) =>
        /^(https?:\/\/[^\s/@?#]+\/?|[\w.-]+)$/.test(entry) &&
        URL.canParse(entry.includes(':') ? entry : `https://${entry}`),
      'Write a host name, or http://HOST:PORT',
    ),
  )
  .max(20)
  .default([])
  .describe(
    'Other servers that get the password when a redirect leads there. A bare name means HTTPS.',
  );

const folderSchema = z.strictObject({
  kind: z.literal('folder'),
  ...everySource,
  path: lineSchema(2000).regex(/^(\/|[A-Za-z]:[\\/]|\\\\)/, 'Write an absolute path'),
  poll_s: seconds(0.1).default(SOURCE_DEFAULTS.poll_s).describe('The pause between two looks.'),
  quiet_s: seconds(0)
    .default(SOURCE_DEFAULTS.quiet_s)
    .describe('A new file is read when it has rested for so long.'),
  follow_links: z.boolean().default(false).describe('Whether links may lead out of the folder.'),
});

const ntripSchema = z.strictObject({
  kind: z.literal('ntrip'),
  ...everySource,
  host: hostSchema,
  ...everyStream,
  port: portSchema.default(NTRIP_PORT),
  mountpoint: z.string().regex(/^[!-.0-~][!-~]{0,99}$/, 'Write it without spaces or a leading /'),
  tls: z.boolean().default(false),
  ntrip_version: z.literal([1, 2]).nullable().default(null).describe('With null, both are tried.'),
  username: usernameSchema,
  login_hosts: loginHostsSchema,
  send_position: z
    .enum(['auto', 'always', 'never'])
    .default('auto')
    .describe('`auto`: when the caster stays silent, or has refused a request without one.'),
  position: z
    .strictObject({
      latitude: z.number().min(-90).max(90),
      longitude: z.number().min(-180).max(180),
      height: z.number().min(-500).max(9000).default(0),
    })
    .nullable()
    .default(null)
    .describe("What is sent. With null, the station's coordinates."),
});

const tcpSchema = z.strictObject({
  kind: z.literal('tcp'),
  ...everySource,
  host: hostSchema,
  ...everyStream,
  port: portSchema,
});

const ntripPushSchema = z.strictObject({
  kind: z.literal('ntrip-push'),
  ...everySource,
  ...everyStream,
  ...everyPush,
});

const tcpPushSchema = z.strictObject({
  kind: z.literal('tcp-push'),
  ...everySource,
  ...everyStream,
  ...everyPush,
  port: portSchema
    .nullable()
    .default(null)
    .describe('A port of its own, which asks for no login. Null: a login line on the caster port.'),
});

const mqttSchema = z.strictObject({
  kind: z.literal('mqtt'),
  ...everySource,
  host: hostSchema,
  ...everyStream,
  port: portSchema.default(MQTT_PORT),
  topic: lineSchema(500).regex(/^[^+#]+$/, 'A wildcard would mix the bytes of several receivers'),
  tls: z.boolean().default(false),
  username: lineSchema(200).nullable().default(null),
});

const orbitsSchema = z.strictObject({
  kind: z.literal('orbits'),
  ...everySource,
  url: urlTemplateSchema.meta({ example: 'https://example.org/{yyyy}/brdc{ddd}0.{yy}n.gz' }),
  preset: z
    .enum(ORBIT_PRESET_NAMES)
    .nullable()
    .default(null)
    .describe('A product of a public archive.'),
  every_hours: z
    .literal([1, 3, 6, 12, 24])
    .default(24)
    .describe('The step between two files, if the URL has {hh}. A preset has its own.'),
  retry_s: seconds(0.1)
    .default(SOURCE_DEFAULTS.retry_s)
    .describe('The least pause before a file is asked for again.'),
  username: usernameSchema,
  login_hosts: loginHostsSchema,
});

const writeOrbitsSchema = orbitsSchema
  .extend({
    url: orbitsSchema.shape.url.optional().describe("Left out, the preset's."),
    ...passwordField,
  })
  .refine(({ url, preset }) => url ?? preset, { path: ['url'], error: 'Give a url or a preset' });

export const writeSourceSchema = z.discriminatedUnion('kind', [
  folderSchema,
  ntripSchema.extend(passwordField),
  tcpSchema,
  ntripPushSchema.extend(pushLoginFields),
  tcpPushSchema.extend(pushLoginFields),
  mqttSchema.extend(passwordField),
  writeOrbitsSchema,
]);
export type WriteSource = z.output<typeof writeSourceSchema>;

export type FolderSettings = z.output<typeof folderSchema>;
export type NtripSettings = z.output<typeof ntripSchema>;
export type PullSettings = NtripSettings | z.output<typeof tcpSchema>;
export type PushSettings = z.output<typeof ntripPushSchema> | z.output<typeof tcpPushSchema>;
export type MqttSettings = z.output<typeof mqttSchema>;
export type StreamSettings = PullSettings | PushSettings | MqttSettings;
export type OrbitsSettings = z.output<typeof orbitsSchema>;
/** All that a client writes, but the password. */
export type SourceSettings = FolderSettings | StreamSettings | OrbitsSettings;

const SOURCE_STATES = [
  'disabled',
  'unattended',
  'starting',
  'working',
  'failing',
  'waiting',
] as const;

const sourceProblemSchema = z.object({
  code: z.string().meta({ example: 'wrong-password' }),
  message: z.string(),
  count: z.int(),
  last_at: instantSchema,
});

export type SourceProblem = z.infer<typeof sourceProblemSchema>;

const streamFiguresSchema = z.object({
  connections: z.int(),
  bytes: z.number(),
  frames: z.number(),
  skipped_bytes: z.number().describe('Outside frames: NMEA, noise and damage.'),
  bad_checksums: z.number(),
  epochs: z.number().describe('Those that were kept.'),
  ephemerides: z.number(),
  last_epoch: gpsTimeSchema.nullable(),
  latency_s: z.number().nullable().describe('How old the last epoch was when it came.'),
  messages: z.record(z.string(), z.number()).describe('By type, on the latest connection.'),
});
export type StreamFigures = z.infer<typeof streamFiguresSchema>;

const fileFiguresSchema = z.object({
  taken: z.int(),
  waiting: z.int().describe('Still growing, not published yet, or not readable.'),
  last_name: z.string().nullable(),
});
export type FileFigures = z.infer<typeof fileFiguresSchema>;

export const sourceHealthSchema = z
  .object({
    state: z
      .enum(SOURCE_STATES)
      .describe(
        '`unattended`: no ingest worker has it. `waiting`: its receiver has not connected.',
      ),
    message: z.string().nullable().describe('Why it is failing or unattended.'),
    worker: z
      .string()
      .nullable()
      .describe('The ingest worker that owns it. Only the operator sees it.'),
    last_data_at: instantSchema.nullable(),
    problems: z.array(sourceProblemSchema).describe('The latest of each code, newest first.'),
    stream: streamFiguresSchema.nullable().describe('For streams.'),
    files: fileFiguresSchema.nullable().describe('For `folder` and `orbits`.'),
  })
  .meta({ id: 'SourceHealth' });
export type SourceHealth = z.infer<typeof sourceHealthSchema>;

const storedFields = {
  id: z.string(),
  created_at: instantSchema,
  has_password: z.boolean(),
  health: sourceHealthSchema,
};

const pushAddressSchema = z
  .object({
    host: z.string(),
    port: z.int(),
    tls: z.boolean().describe('Whether the port also takes TLS.'),
  })
  .meta({ id: 'PushAddress' });
export type PushAddress = z.infer<typeof pushAddressSchema>;

const storedPushFields = {
  ...storedFields,
  address: pushAddressSchema
    .nullable()
    .describe('Where its receiver connects to. Null while no ingest worker listens for it.'),
  password: z.string().optional().describe('Only in the answer that made it.'),
};

export const sourceSchema = z
  .discriminatedUnion('kind', [
    folderSchema.extend(storedFields),
    ntripSchema.extend(storedFields),
    tcpSchema.extend(storedFields),
    ntripPushSchema.extend(storedPushFields),
    tcpPushSchema.extend(storedPushFields),
    mqttSchema.extend(storedFields),
    orbitsSchema.extend(storedFields),
  ])
  .meta({ id: 'Source' });
export type SourceView = z.infer<typeof sourceSchema>;
