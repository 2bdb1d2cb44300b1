import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import pg from 'pg';
import { PORT_FILE } from './cluster';
import { giveToServer, serverAccount } from './server-account';

const PREFIX = 'database-template-';
/** They belong to one life of a server. */
const PASSING_FILES = ['postmaster.pid', 'postmaster.opts', PORT_FILE];

function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'groundshift');
}

/**
 * An empty, migrated cluster in the user's cache, from which a throwaway store starts a second sooner.
 * It is only a shortcut: whatever goes wrong with it, the cluster is made the long way.
 */
export class ClusterTemplate {
  /** Whether the latest cluster came from it. */
  wasUsed = false;

  /** `digest` stands for all that a new cluster's contents depend on. */
  constructor(private readonly digest: string) {}

  private get path(): string {
    return join(cacheFolder(), `${PREFIX}${this.digest}.tar.gz`);
  }

  /** Leaves no folder if there is no template, or if its checksum fails. */
  async unpack(cluster: string): Promise<void> {
    this.wasUsed = await this.extract(cluster).catch(() => false);
    if (!this.wasUsed) fs.rmSync(cluster, { recursive: true, force: true });
  }

  /** Of a running server that nothing else uses yet. It replaces the templates of other versions. */
  async save({ url, cluster }: { url: string; cluster: string }): Promise<void> {
    let draft: string | undefined;
    try {
      const folder = dirname(this.path);
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      fs.accessSync(folder, fs.constants.W_OK);
      const earlier = fs
        .readdirSync(folder)
        .filter((name) => name.startsWith(PREFIX) && !name.includes(this.digest));
      for (const name of earlier) fs.rmSync(join(folder, name), { force: true });
      draft = `${this.path}.${process.pid}`;
      await checkpoint(url);
      if (await archive(cluster, draft)) fs.renameSync(draft, this.path);
    } catch {
      // A read-only home or a full disk is no reason to give up a server that runs.
    } finally {
      if (draft) fs.rmSync(draft, { force: true });
    }
  }

  private async extract(cluster: string): Promise<boolean> {
    const file = fs.openSync(this.path, 'r');
    try {
      // It holds the cluster's password and its functions, so it must be nobody else's.
      if (fs.fstatSync(file).uid !== process.getuid?.()) return false;
      fs.mkdirSync(cluster, { mode: 0o700 });
      giveToServer(cluster);
      const tar = spawn('tar', ['-xzf', '-', '-C', cluster], {
        ...serverAccount(),
        cwd: cluster,
        stdio: [file, 'ignore', 'ignore'],
      });
      return (await once(tar, 'close'))[0] === 0;
    } finally {
      fs.closeSync(file);
    }
  }
}

/** Afterwards the files hold everything, and a copy of them starts as after a crash with nothing to redo. */
async function checkpoint(url: string): Promise<void> {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  await client.query('CHECKPOINT').finally(() => client.end());
}

async function archive(cluster: string, path: string): Promise<boolean> {
  const exclusions = PASSING_FILES.map((name) => `--exclude=${name}`);
  const tar = spawn('tar', ['-cf', '-', ...exclusions, '-C', cluster, '.'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const file = fs.createWriteStream(path, { mode: 0o600, flush: true });
  const [[status]] = await Promise.all([
    once(tar, 'close') as Promise<[number | null]>,
    pipeline(tar.stdout, createGzip({ level: 1 }), file),
  ]);
  return status === 0;
}
