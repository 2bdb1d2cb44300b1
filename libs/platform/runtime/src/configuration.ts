import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '@groundshift/diagnostics';

export interface Configuration {
  /** An external PostgreSQL. Default: the embedded one. */
  databaseUrl?: string;
  /** Puts the queues on Redis. Default: in PostgreSQL. */
  redisUrl?: string;
  /** Of the embedded PostgreSQL. Absent for a throwaway store, which is removed when it closes. */
  dataDirectory?: string;
  /** Worker threads. Default: one for each core. */
  threads: number;
  /** The quiet after new data before its sessions are solved, so that a burst is solved once. Default 2. */
  settleS: number;
  /** How long after its end a streamed session waits for slow stations. Default 120. */
  graceS: number;
  /** How long a job may give no sign of life before its work is queued again. Default 20. */
  leaseS: number;
  /** How long one job may run before it is stopped, and counts as an error. Default 1800. */
  longestJobS: number;
  /** The keys of stored secrets, of which the first encrypts. Default: a file in the data directory. */
  secretKeys: string[];
  /** Where to say, again and again, that the pipeline works. Default: nowhere. */
  heartbeat?: { url: string; everyS: number };
}

export const DEFAULT_LEASE_S = 20;
/** So many random characters cannot be guessed from a stolen backup. */
const SHORTEST_SECRET_KEY = 32;
const DEFAULT_DATA_DIRECTORY = 'groundshift-data';

const seconds = (least: number): z.ZodCoercedNumber =>
  z.coerce.number('it must be a number of seconds').min(least).max(86_400);

const environmentSchema = z.object({
  DATABASE_URL: z
    .url({ protocol: /^postgres(ql)?$/, error: 'write postgresql://USER:PASSWORD@HOST:PORT/NAME' })
    .optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'write redis://HOST:PORT' }).optional(),
  GROUNDSHIFT_DATA_DIR: z.string().default(DEFAULT_DATA_DIRECTORY),
  GROUNDSHIFT_THREADS: z.coerce
    .number('it must be a whole number')
    .int()
    .min(1)
    .max(512)
    .default(availableParallelism),
  GROUNDSHIFT_SETTLE_SECONDS: seconds(0).default(2),
  GROUNDSHIFT_GRACE_SECONDS: seconds(0).default(120),
  GROUNDSHIFT_LEASE_SECONDS: seconds(1).default(DEFAULT_LEASE_S),
  GROUNDSHIFT_JOB_SECONDS: seconds(1).default(1800),
  GROUNDSHIFT_SECRET_KEY: z
    .string()
    .transform((list) => list.split(',').map((key) => key.trim()))
    .refine(
      (keys) => keys.every((key) => key.length >= SHORTEST_SECRET_KEY),
      `a key has ${SHORTEST_SECRET_KEY} characters or more. Make one with: openssl rand -hex 32`,
    )
    .default([]),
  GROUNDSHIFT_HEARTBEAT_URL: z
    .url({ protocol: /^https?$/, error: 'write https://HOST/PATH' })
    .optional(),
  GROUNDSHIFT_HEARTBEAT_SECONDS: seconds(0.1).default(60),
});

/** Validates environment variables; an empty one counts as unset. No value is ever echoed. */
export function parseEnvironment<Values>(
  schema: z.ZodType<Values>,
  environment: NodeJS.ProcessEnv = process.env,
): Values {
  const parsed = schema.safeParse(
    Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== '')),
  );
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(
    ({ path, message }) => `${path.join('.')} is not valid: ${message}`,
  );
  throw new InputError('invalid-configuration', faults.join('; '));
}

/** From the environment. `dataDirectory` is a command's `--data-dir`, and overrides it. */
export function readConfiguration(
  { dataDirectory }: { dataDirectory?: string } = {},
  environment: NodeJS.ProcessEnv = process.env,
): Configuration {
  const values = parseEnvironment(environmentSchema, environment);
  const { GROUNDSHIFT_HEARTBEAT_URL: url, GROUNDSHIFT_HEARTBEAT_SECONDS: everyS } = values;
  return {
    databaseUrl: values.DATABASE_URL,
    redisUrl: values.REDIS_URL,
    dataDirectory: resolve(dataDirectory ?? values.GROUNDSHIFT_DATA_DIR),
    threads: values.GROUNDSHIFT_THREADS,
    settleS: values.GROUNDSHIFT_SETTLE_SECONDS,
    graceS: values.GROUNDSHIFT_GRACE_SECONDS,
    leaseS: values.GROUNDSHIFT_LEASE_SECONDS,
    longestJobS: values.GROUNDSHIFT_JOB_SECONDS,
    secretKeys: values.GROUNDSHIFT_SECRET_KEY,
    heartbeat: url === undefined ? undefined : { url, everyS },
  };
}

/** A private store that touches no configured server or folder. */
export function throwawayConfiguration(
  environment: NodeJS.ProcessEnv = process.env,
): Configuration {
  const { threads, graceS, leaseS, longestJobS } = readConfiguration(
    {},
    { ...environment, DATABASE_URL: '', REDIS_URL: '' },
  );
  return { threads, settleS: 0, graceS, leaseS, longestJobS, secretKeys: [] };
}
