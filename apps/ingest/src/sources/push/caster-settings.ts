import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContext } from 'node:tls';
import { z } from 'zod';
import { fileSystemError, InputError } from '@groundshift/diagnostics';
import { parseEnvironment } from '@groundshift/runtime';

const HIGHEST_PORT = 65_535;
/** As many as a network can have sources. */
const MOST_OWN_PORTS = 1000;
const ADDRESS = /^(?:\[(?<ipv6>[\da-f:.]+)\]|(?<name>[\w.-]+))(?::(?<port>\d{1,5}))?$/i;

/** A class, so that it can be injected. */
export abstract class CasterSettings {
  /** The address to listen on. */
  abstract host: string;
  /** For NTRIP and for login lines. 0 takes any free port. Default: none is opened. */
  abstract port?: number;
  /** The first and the last of the ports that sources may have to themselves. Default: none. */
  abstract ownPorts?: readonly [number, number];
  /** What receivers are told, where a load balancer or NAT stands between. */
  abstract publicHost?: string;
  abstract publicPort?: number;
  /** Default: TLS is not offered. */
  abstract tlsFiles?: { certificate: string; key: string };
}

const ownPortsSchema = z
  .string()
  .regex(/^\d+-\d+$/, 'write a range such as 5000-5099')
  .transform((text) => text.split('-').map(Number) as [number, number])
  .refine(
    ([first, last]) =>
      first > 0 && first <= last && last <= HIGHEST_PORT && last - first < MOST_OWN_PORTS,
    `write an ascending range of at most ${MOST_OWN_PORTS} ports from 1 to ${HIGHEST_PORT}`,
  );

const environmentSchema = z
  .object({
    GROUNDSHIFT_HOST: z.string().default('127.0.0.1'),
    GROUNDSHIFT_CASTER_PORT: z.coerce
      .number('write a port number')
      .int()
      .min(0)
      .max(HIGHEST_PORT)
      .optional(),
    GROUNDSHIFT_CASTER_HOST: z.string().optional(),
    GROUNDSHIFT_CASTER_ADDRESS: z.string().regex(ADDRESS, 'write HOST or HOST:PORT').optional(),
    GROUNDSHIFT_PUSH_PORTS: ownPortsSchema.optional(),
    GROUNDSHIFT_CASTER_TLS_CERTIFICATE: z.string().optional(),
    GROUNDSHIFT_CASTER_TLS_KEY: z.string().optional(),
  })
  .refine(
    (values) => !values.GROUNDSHIFT_CASTER_TLS_CERTIFICATE === !values.GROUNDSHIFT_CASTER_TLS_KEY,
    {
      path: ['GROUNDSHIFT_CASTER_TLS_KEY'],
      message: 'set both it and GROUNDSHIFT_CASTER_TLS_CERTIFICATE, or neither',
    },
  );

/** From a command's `--host` and `--caster-port`, and the environment. */
export function readCasterSettings(
  { host, casterPort }: { host?: string; casterPort?: number } = {},
  environment: NodeJS.ProcessEnv = process.env,
): CasterSettings {
  const values = parseEnvironment(environmentSchema, environment);
  const told = ADDRESS.exec(values.GROUNDSHIFT_CASTER_ADDRESS ?? '')?.groups;
  const certificate = values.GROUNDSHIFT_CASTER_TLS_CERTIFICATE;
  const key = values.GROUNDSHIFT_CASTER_TLS_KEY;
  return {
    host: values.GROUNDSHIFT_CASTER_HOST ?? host ?? values.GROUNDSHIFT_HOST,
    port: casterPort ?? values.GROUNDSHIFT_CASTER_PORT,
    ownPorts: values.GROUNDSHIFT_PUSH_PORTS,
    publicHost: told?.ipv6 ?? told?.name,
    publicPort: told?.port ? Number(told.port) : undefined,
    tlsFiles: certificate && key ? { certificate, key } : undefined,
  };
}

function readPem(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileSystemError(error, path, 'read');
  }
}

export function readCertificate(files: NonNullable<CasterSettings['tlsFiles']>): SecureContext {
  const [cert, key] = [files.certificate, files.key].map(readPem);
  try {
    return createSecureContext({ cert, key });
  } catch (error) {
    const reason = `this and ${files.key} are not a certificate and its key in PEM form (${(error as Error).message})`;
    throw new InputError('invalid-certificate', reason, { file: files.certificate });
  }
}
