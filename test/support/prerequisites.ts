import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SHARED_DATA = fileURLToPath(new URL('../../../shared/data', import.meta.url));

/** A path below the folder of real observations, which lies beside the checkout. */
export const sharedData = (...parts: string[]) => join(SHARED_DATA, ...parts);

/** Debian installs Mosquitto where only root's path looks. */
export const findProgram = (name: string) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

function present(found: boolean, what: string) {
  if (found) return true;
  if (process.env.CI === 'true') throw new Error(`${what} is required when CI=true`);
  process.stderr.write(`\n*** SKIPPED: tests that need ${what}, which is absent ***\n`);
  return false;
}

/** For `describe.runIf`: announces a skip, and fails instead under CI. */
export const hasSharedData = () => present(existsSync(SHARED_DATA), '../shared/data');

/** For `describe.runIf`: announces a skip, and fails instead under CI. */
export const hasProgram = (name: string) =>
  present(findProgram(name) !== undefined, `the program ${name}`);

/** Debian installs its Python packages for this one, whatever else is on the path. */
export const SYSTEM_PYTHON = '/usr/bin/python3';

/** For `describe.runIf`: announces a skip, and fails instead under CI. */
export const hasPythonModule = (name: string) =>
  present(
    spawnSync(SYSTEM_PYTHON, ['-c', `import ${name}`]).status === 0,
    `the Python module ${name}`,
  );
