import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import { giveToServer } from './server-account';
import { runSupervised } from './supervised-program';

const USER = 'groundshift';
/** Inside the cluster's folder, which only its owner can read. */
const PASSWORD_FILE = 'groundshift.password';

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

/** Builds it under another name first, so that an interrupted start leaves no half cluster. */
export async function initialiseCluster(
  cluster: string,
  { binaries, scratch, durable }: ClusterOptions,
): Promise<void> {
  const draft = fs.mkdtempSync(`${cluster}-new-`);
  try {
    giveToServer(draft);
    const password = randomBytes(32).toString('hex');
    const passwordFile = join(scratch, PASSWORD_FILE);
    fs.writeFileSync(passwordFile, password, { mode: 0o600 });
    giveToServer(passwordFile);
    const initdb = runSupervised(
      [
        join(binaries, 'initdb'),
        ...['--username', USER, '--pwfile', passwordFile, '--auth', 'scram-sha-256'],
        ...['--encoding', 'UTF8', '--locale', 'C'],
        // Key stretching protects guessable passwords, and costs 10 ms a connection.
        ...['--set', 'scram_iterations=1'],
        ...(durable ? [] : ['--no-sync', '--no-data-checksums']),
      ],
      { cluster: draft, stopSignal: 'TERM' },
    );
    if ((await initdb.ended) !== 0) {
      throw new InputError(
        'embedded-database-failed',
        `the embedded PostgreSQL could not be set up in ${cluster}. Choose another folder with ` +
          `--data-dir or TMPDIR, or set DATABASE_URL. It said: ${initdb.output()}`,
      );
    }
    fs.writeFileSync(join(draft, PASSWORD_FILE), password, { mode: 0o600, flush: durable });
    if (!isInitialised(cluster)) fs.renameSync(draft, cluster);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}
