import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { testEnvironment } from './child-process';

export const COMMAND = fileURLToPath(new URL('../../dist/groundshift.js', import.meta.url));

type RunOptions = { cwd?: string; env?: object };

/** Runs the built command to its end. */
export function groundshift(args: string[], options?: RunOptions) {
  return runProgram(process.execPath, [COMMAND, ...args], options);
}

export function runProgram(program: string, args: string[], options: RunOptions = {}) {
  const child = spawn(program, args, {
    cwd: options.cwd,
    env: testEnvironment(options.env),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((done, fail) => {
    child.on('error', fail).on('close', (status) => done({ status, stdout, stderr }));
  });
}

/** A temporary folder. Pass `remove` to `afterAll` or `onTestFinished`. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'groundshift-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
