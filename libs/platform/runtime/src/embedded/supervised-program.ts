import { spawn } from 'node:child_process';
import { closeSync, openSync, realpathSync } from 'node:fs';
import type { Socket } from 'node:net';
import { serverAccount, serverCanEnter } from './server-account';

/**
 * Runs a program and signals it when standard input closes. The kernel closes that pipe however we
 * end, SIGKILL included, so the program never outlives us. The scratch folder then goes too.
 */
const SUPERVISOR = `
signal=$1 scratch=$2; shift 2
exec 4<&0
"$@" </dev/null 4<&- &
program=$!
(read -r line <&4; kill -s "$signal" "$program") >/dev/null 2>&1 &
watcher=$!
trap '' HUP INT TERM PIPE
wait "$program"; status=$?
kill -s KILL "$watcher" 2>/dev/null; wait "$watcher" 2>/dev/null
[ -z "$scratch" ] || rm -rf "$scratch"
exit "$status"`;

const KEPT_OUTPUT_CHARACTERS = 4000;

export interface SupervisedProgram {
  /** Its exit status. */
  ended: Promise<number | null>;
  /** The end of what it has written to standard error. */
  output(): string;
  stop(): Promise<void>;
}

interface ProgramOptions {
  /** Passed as PGDATA. */
  cluster: string;
  stopSignal: 'INT' | 'QUIT' | 'TERM';
  removeAfterwards?: string;
}

/** Runs a PostgreSQL program under the server's account, out of reach of the terminal's Ctrl-C. */
export function runSupervised(
  command: string[],
  { cluster, stopSignal, removeAfterwards = '' }: ProgramOptions,
): SupervisedProgram {
  // Below a private folder such as root's home, the server reaches its own by an open descriptor.
  const descriptor = openSync(cluster, 'r');
  const realCluster = realpathSync(cluster);
  const child = spawn(
    '/bin/sh',
    ['-c', SUPERVISOR, 'groundshift-database', stopSignal, removeAfterwards, ...command],
    {
      ...serverAccount(),
      cwd: '/',
      env: {
        PATH: '/usr/bin:/bin:' + (process.env.PATH ?? ''),
        LC_ALL: 'C',
        TZ: 'UTC',
        PGDATA: serverCanEnter(realCluster) ? realCluster : '/proc/self/fd/3/.',
      },
      detached: true,
      stdio: ['pipe', 'ignore', 'pipe', descriptor],
    },
  );
  closeSync(descriptor);

  let output = '';
  const keep = (text: string): void => {
    output = (output + text).slice(-KEPT_OUTPUT_CHARACTERS);
  };
  (child.stderr as Socket).setEncoding('utf8').on('data', keep);
  const ended = new Promise<number | null>((resolve) => {
    child.on('close', resolve).on('error', (error) => {
      keep(error.message);
      resolve(null);
    });
  });
  return {
    ended,
    output: () => output.trim(),
    async stop() {
      child.stdin?.destroy();
      await ended;
    },
  };
}
