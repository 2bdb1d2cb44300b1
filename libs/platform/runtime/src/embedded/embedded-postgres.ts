import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@groundshift/diagnostics';
import { requireSameMajor } from './cluster';
import { attach, launch, type RunningServer } from './launch';
import type { ClusterTemplate } from './template';

export interface DatabaseServer {
  url: string;
  /** The folder of a throwaway one. */
  cluster?: string;
  /** Whether this process started it, so that no job of an earlier run can still be alive. */
  startedHere: boolean;
  stop(): Promise<void>;
}

const RETRY_PAUSE_MS = 250;
const RESTART_PAUSE_MS = 1000;
/** How long a killed run's server may take to let go of the cluster. */
const RELEASE_WAIT_MS = 30_000;
const BUSY_CLUSTER = /already exists|still in use|could not bind|could not create any TCP/;

/**
 * Starts a lasting server again on its port whenever it is gone: killed, out of disk, or stopped by the
 * process that had started it. If another process is quicker, its server is shared.
 */
function keptRunning(first: RunningServer, cluster: string): DatabaseServer {
  const port = Number(new URL(first.url).port);
  let server = first;
  let stopping = false;
  let restarting = Promise.resolve();
  const restart = async (): Promise<void> => {
    await server.stop();
    while (!stopping) {
      const outcome = (await attach(cluster)) ?? (await launch({ cluster, port }).catch(String));
      if (typeof outcome !== 'string') return watch((server = outcome));
      await sleep(BUSY_CLUSTER.test(outcome) ? RETRY_PAUSE_MS : RESTART_PAUSE_MS);
    }
  };
  const watch = ({ ended }: RunningServer): void => {
    void ended.then(() => {
      if (!stopping) restarting = restart();
    });
  };
  watch(first);
  return {
    url: first.url,
    startedHere: first.startedHere,
    async stop() {
      stopping = true;
      await restarting;
      await server.stop();
    },
  };
}

function clusterIn(dataDirectory: string): string {
  const cluster = join(dataDirectory, 'postgres');
  try {
    fs.mkdirSync(dataDirectory, { recursive: true });
    fs.accessSync(fs.existsSync(cluster) ? cluster : dataDirectory, fs.constants.W_OK);
  } catch (error) {
    throw new InputError(
      'data-directory-unusable',
      `the data directory ${dataDirectory} cannot be written (${(error as Error).message}). ` +
        'Run as the user who made it, or choose another with --data-dir',
    );
  }
  requireSameMajor(cluster);
  return cluster;
}

/**
 * Starts the embedded PostgreSQL on a loopback port, or attaches to the one that another
 * Groundshift runs on that directory. Without a directory its data is thrown away when it stops.
 */
export async function startEmbeddedPostgres(
  dataDirectory?: string,
  template?: ClusterTemplate,
): Promise<DatabaseServer> {
  const cluster = dataDirectory === undefined ? undefined : clusterIn(dataDirectory);
  const deadline = Date.now() + RELEASE_WAIT_MS;
  for (;;) {
    const outcome =
      (cluster === undefined ? undefined : await attach(cluster)) ??
      (await launch({ cluster, template }));
    if (typeof outcome !== 'string') return cluster ? keptRunning(outcome, cluster) : outcome;
    if (!BUSY_CLUSTER.test(outcome) || Date.now() > deadline) {
      throw new InputError(
        'embedded-database-failed',
        `the embedded PostgreSQL did not start in ${cluster ?? 'a temporary folder'}. It said: ${outcome}`,
      );
    }
    await sleep(RETRY_PAUSE_MS);
  }
}
