import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import { bootstrapCluster, initdbCanRun } from './bootstrap-cluster';
import { giveToServer } from './server-account';
import { runSupervised } from './supervised-program';
import * as fs from 'node:fs';

const USER = 'groundshift';
/** Inside the cluster's folder, which only its owner can read. */
const PASSWORD_FILE = 'groundshift.password';

/** Processes that share a server keep its address when one of them has to start it again. */
export const PORT_FILE = 'groundshift.port';

/** Of the embedded PostgreSQL. No other can open its data directories, so raising it breaks users' stores. */
export const POSTGRES_MAJOR = '18';

export function requireSameMajor(cluster: string): void {
  const path = join(cluster, 'PG_VERSION');
  const major = fs.existsSync(path) ? fs.readFileSync(path, 'utf8').trim() : POSTGRES_MAJOR;
  if (major === POSTGRES_MAJOR) return;
  throw new InputError(
    'other-postgres-version',
    `${cluster} was written by PostgreSQL ${major}, and this Groundshift embeds PostgreSQL ${POSTGRES_MAJOR}. ` +
      'Nothing was changed. Run `groundshift backup FILE` with the Groundshift that wrote it, then ' +
      '`groundshift restore FILE --data-dir NEW` with this one, and take secret.key along',
  );
}

export function lastPort(cluster: string): number | undefined {
  const path = join(cluster, PORT_FILE);
  return (fs.existsSync(path) && Number(fs.readFileSync(path, 'utf8'))) || undefined;
}

export function rememberPort(cluster: string, port: number): void {
  try {
    if (lastPort(cluster) !== port) fs.writeFileSync(join(cluster, PORT_FILE), String(port));
  } catch {
    // A full disk is no reason to give up a server that runs.
  }
}

export function isInitialised(cluster: string): boolean {
  return fs.existsSync(join(cluster, PASSWORD_FILE));
}

export function connectionUrl(cluster: string, port: number): string {
  const password = fs.readFileSync(join(cluster, PASSWORD_FILE), 'utf8');
  return `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres`;
}

/** What the cluster's lock file says of the server that has it, or last had it. */
export function lockHolder(cluster: string): { pid: number; port: number } | undefined {
  try {
    const lines = fs.readFileSync(join(cluster, 'postmaster.pid'), 'utf8').split('\n');
    return { pid: Number(lines[0]), port: Number(lines[3]) };
  } catch {
    return undefined;
  }
}

/**
 * PostgreSQL trusts its lock file while any process has that id. After a kill that can be a zombie,
 * and in a restarted container anything at all.
 */
export function removeStaleLock(cluster: string): void {
  const holder = lockHolder(cluster);
  if (!holder || process.platform !== 'linux') return;
  try {
    if (fs.readFileSync(`/proc/${holder.pid}/cmdline`, 'utf8').includes('postgres')) return;
  } catch {
    return;
  }
  fs.rmSync(join(cluster, 'postmaster.pid'), { force: true });
}

interface ClusterOptions {
  binaries: string;
  scratch: string;
  durable: boolean;
}

/** Resolves to what it said if it failed. */
async function runInitdb(
  cluster: string,
  passwordFile: string,
  { binaries, durable }: ClusterOptions,
): Promise<string | undefined> {
  const initdb = runSupervised(
    [
      join(binaries, 'initdb'),
      ...['--username', USER, '--pwfile', passwordFile, '--auth', 'scram-sha-256'],
      ...['--encoding', 'UTF8', '--locale', 'C'],
      // Key stretching protects guessable passwords, and costs 10 ms a connection.
      ...['--set', 'scram_iterations=1'],
      ...(durable ? [] : ['--no-sync', '--no-data-checksums', '--wal-segsize=1']),
    ],
    { cluster, stopSignal: 'TERM' },
  );
  return (await initdb.ended) === 0 ? undefined : initdb.output();
}

/** Builds it under another name first, so that an interrupted start leaves no half cluster. */
export async function initialiseCluster(cluster: string, options: ClusterOptions): Promise<void> {
  const { scratch, durable } = options;
  const draft = fs.mkdtempSync(`${cluster}-new-`);
  try {
    giveToServer(draft);
    const password = randomBytes(32).toString('hex');
    const passwordFile = join(scratch, PASSWORD_FILE);
    fs.writeFileSync(passwordFile, password, { mode: 0o600 });
    giveToServer(passwordFile);
    const fault = initdbCanRun()
      ? await runInitdb(draft, passwordFile, options)
      : await bootstrapCluster(draft, {
          binaries: options.binaries,
          scratch,
          user: USER,
          password,
        });
    if (fault !== undefined) {
      throw new InputError(
        'embedded-database-failed',
        `the embedded PostgreSQL could not be set up in ${cluster}. Choose another folder with ` +
          `--data-dir or TMPDIR, or set DATABASE_URL. It said: ${fault}`,
      );
    }
    fs.writeFileSync(join(draft, PASSWORD_FILE), password, { mode: 0o600, flush: durable });
    if (!isInitialised(cluster)) fs.renameSync(draft, cluster);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}
