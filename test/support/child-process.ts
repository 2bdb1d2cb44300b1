import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { eventually } from './api-client';

/** A developer's own settings must not send a test's processes to a real database or collector. */
const OUTSIDE_SETTINGS = /^(DATABASE_URL|REDIS_URL|SMTP_URL|LOG_LEVEL|GROUNDSHIFT_.*|OTEL_.*)$/;

export function testEnvironment(added: object = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !OUTSIDE_SETTINGS.test(name));
  return { ...Object.fromEntries(inherited), ...added };
}

const running = new Set<Child>();
process.on('exit', () => running.forEach((child) => child.signal('SIGKILL')));

/** Below the ports that the system hands out, one of which any connection could take meanwhile. */
export async function freePort(): Promise<number> {
  const port = randomInt(15_000, 32_000);
  const probe = createServer().listen(port, '127.0.0.1');
  if (!(await once(probe, 'listening').catch(() => undefined))) return freePort();
  await new Promise((closed) => probe.close(closed));
  return port;
}

/** A long-running program. It is killed if the test's process exits first. */
export class Child {
  stdout = '';
  stderr = '';
  wasStopped = false;
  /** Its exit status, or null after a signal that it did not handle. */
  readonly ended: Promise<number | null>;
  private readonly process;

  constructor(program: string, args: string[], env: object = {}) {
    this.process = spawn(program, args, {
      env: testEnvironment(env),
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.process.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.process.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    running.add(this);
    this.ended = once(this.process, 'exit').then(([status]) => {
      running.delete(this);
      return status;
    });
  }

  get pid() {
    return this.process.pid!;
  }

  get isRunning() {
    return running.has(this);
  }

  /** The JSON lines of its standard error. */
  logs() {
    const lines = this.stderr.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  /** Waits until it has printed a match on either stream. */
  printed(pattern: RegExp) {
    return eventually(`${pattern} from ${this.process.spawnargs.join(' ')}`, () => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (match || this.isRunning) return match;
      throw new Error(`${this.process.spawnargs.join(' ')} ended:\n${this.stderr}`);
    });
  }

  /** Waits until a URL of its own answers with success. */
  answers(url: string) {
    return eventually(url, async () => {
      if (!this.isRunning)
        throw new Error(`${this.process.spawnargs.join(' ')} ended:\n${this.stderr}`);
      return (await fetch(url).catch(() => undefined))?.ok;
    });
  }

  signal(signal: NodeJS.Signals) {
    this.process.kill(signal);
  }

  /** Resolves to its exit status. */
  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.wasStopped = true;
    this.signal(signal);
    return this.ended;
  }
}
