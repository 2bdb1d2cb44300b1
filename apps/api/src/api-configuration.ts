import { z } from 'zod';
import { parseEnvironment } from '@groundshift/runtime';

const MEGABYTE = 2 ** 20;
const DEFAULT_PORT = 8080;
/** A day of 1 Hz multi-GNSS data as plain RINEX is about half of this. */
const DEFAULT_MAX_UPLOAD_MB = 1024;
/** Above what one API process can take in, so that only a runaway client meets it. */
const DEFAULT_REQUESTS_PER_MINUTE = 30_000;

const portSchema = z.coerce.number('write a port number').int().min(0).max(65_535);

const environmentSchema = z.object({
  GROUNDSHIFT_HOST: z.string().default('127.0.0.1'),
  GROUNDSHIFT_PORT: z
    .string()
    // Kubernetes sets this name to `tcp://…` in every pod that can see a Service named groundshift.
    .transform((text): unknown => (text.startsWith('tcp://') ? DEFAULT_PORT : text))
    .pipe(portSchema)
    .default(DEFAULT_PORT),
  GROUNDSHIFT_ADMIN_KEY: z
    .string()
    .trim()
    .regex(/^[!-~]+$/, 'it travels in a header, so use printable ASCII without spaces')
    .optional(),
  GROUNDSHIFT_MAX_UPLOAD_MB: z.coerce
    .number('write a number of megabytes')
    .positive()
    .default(DEFAULT_MAX_UPLOAD_MB),
  GROUNDSHIFT_REQUESTS_PER_MINUTE: z.coerce
    .number('write a whole number')
    .int()
    .min(1)
    .default(DEFAULT_REQUESTS_PER_MINUTE),
  GROUNDSHIFT_CORS_ORIGINS: z
    .string()
    .transform((text) =>
      text
        .split(',')
        .map((origin) => origin.trim().replace(/\/$/, '').toLowerCase())
        .filter(Boolean),
    )
    .pipe(
      z.array(
        z
          .string()
          .regex(/^(\*|https?:\/\/[\w.:[\]-]+)$/, 'write https://HOST, several with commas, or *'),
      ),
    )
    .default([]),
  GROUNDSHIFT_TILE_URL: z
    .string()
    .regex(
      /^https?:\/\/(\{s\}\.)?[\w.:-]+\/(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})\S+$/,
      'write https://HOST/{z}/{x}/{y}.png',
    )
    .optional(),
  GROUNDSHIFT_TILE_ATTRIBUTION: z.string().default(''),
});

/** A class, so that it can be injected. */
export abstract class ApiConfiguration {
  /** Default: loopback. */
  abstract host: string;
  /** 0 takes any free port. Default 8080. */
  abstract port: number;
  /** The operator's key. Default: one is made at the first start. */
  abstract adminKey?: string;
  abstract maxUploadBytes: number;
  /** For each key, in each API process. */
  abstract requestsPerMinute: number;
  /** The web pages of these origins may call the API. Default: none. */
  abstract corsOrigins?: string[];
  /** Default: maps have no background. */
  abstract mapTiles?: { url: string; attribution: string };
}

/** From the environment. A command's `--host` and `--port` override it. */
export function readApiConfiguration(
  { host, port }: { host?: string; port?: number } = {},
  environment: NodeJS.ProcessEnv = process.env,
): ApiConfiguration {
  const values = parseEnvironment(environmentSchema, environment);
  const { GROUNDSHIFT_TILE_URL: url, GROUNDSHIFT_TILE_ATTRIBUTION: attribution } = values;
  return {
    host: host ?? values.GROUNDSHIFT_HOST,
    port: port ?? values.GROUNDSHIFT_PORT,
    adminKey: values.GROUNDSHIFT_ADMIN_KEY,
    maxUploadBytes: Math.floor(values.GROUNDSHIFT_MAX_UPLOAD_MB * MEGABYTE),
    requestsPerMinute: values.GROUNDSHIFT_REQUESTS_PER_MINUTE,
    corsOrigins: values.GROUNDSHIFT_CORS_ORIGINS,
    mapTiles: url === undefined ? undefined : { url, attribution },
  };
}
