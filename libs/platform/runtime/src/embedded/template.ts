import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import pg from 'pg';
import { CachedFile } from '../launch/user-cache';
import { PORT_FILE } from './cluster';
import { giveToServer, serverAccount } from './server-account';

/** They belong to one life of a server. */
const PASSING_FILES = ['postmaster.pid', 'postmaster.opts', PORT_FILE];

/**
 * An empty, migrated cluster in the user's cache, from which a throwaway store starts a second sooner.
 * It is only a shortcut: whatever goes wrong with it, the cluster is made the long way.
 */
export class ClusterTemplate {
  /** Whether the latest cluster came from it. */
  wasUsed = false;

  private readonly file: CachedFile;

  /** `digest` stands for all that a new cluster's contents depend on. */
  constructor(digest: string) {
    this.file = new CachedFile('database-template', digest, '.tar.gz');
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
      draft = this.file.draft();
      await slimDown(url);
      if (await archive(cluster, draft)) fs.renameSync(draft, this.file.path);
    } catch {
      // A read-only home or a full disk is no reason to give up a server that runs.
    } finally {
      if (draft) fs.rmSync(draft, { force: true });
    }
  }

  private async extract(cluster: string): Promise<boolean> {
    const file = this.file.open();
    try {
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

/**
 * Drops PostgreSQL's own templates, which are most of a new cluster. Afterwards the files hold
 * everything, and a copy of them starts as after a crash with nothing to redo.
 */
async function slimDown(url: string): Promise<void> {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  try {
    await client.query('UPDATE pg_database SET datistemplate = false');
    for (const name of ['template0', 'template1'])
      await client.query(`DROP DATABASE IF EXISTS ${name}`);
    await client.query('CHECKPOINT');
  } finally {
    await client.end();
  }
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
