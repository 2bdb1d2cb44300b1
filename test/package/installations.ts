import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runProgram } from '@groundshift/testing';

const CHECKOUT = process.cwd();
/** What `npm run` tells its scripts would make the checkout the project of every install. */
const OUTSIDE_NPM = { npm_config_local_prefix: undefined, INIT_CWD: undefined };

export interface Installation {
  command: string;
  packageFolder: string;
}

/** Runs a program that must succeed, and gives what it printed. */
export async function succeed(program: string, args: string[], cwd: string) {
  const { status, stdout, stderr } = await runProgram(program, args, { cwd, env: OUTSIDE_NPM });
  assert.equal(status, 0, `${program} ${args.join(' ')} exited with ${status}:\n${stderr}`);
  return stdout;
}

async function pack(folder: string) {
  await succeed('npm', ['pack', '--pack-destination', folder], CHECKOUT);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  );
}

async function installLocally(source: string, folder: string): Promise<Installation> {
  writeFileSync(join(folder, 'package.json'), '{}');
  await succeed('npm', ['install', '--no-audit', '--no-fund', source], folder);
  return {
    command: join(folder, 'node_modules', '.bin', 'groundshift'),
    packageFolder: join(folder, 'node_modules', 'groundshift'),
  };
}

async function installGlobally(source: string, prefix: string): Promise<Installation> {
  await succeed('npm', ['install', '--global', '--prefix', prefix, source], prefix);
  return {
    command: join(prefix, 'bin', 'groundshift'),
    packageFolder: join(prefix, 'lib', 'node_modules', 'groundshift'),
  };
}

/** Installs the major version of Node.js that the container image is built on. Resolves to its program. */
export async function installImageNode(folder: string) {
  const [, major] = /^FROM node:(\d+)/m.exec(
    readFileSync(join(CHECKOUT, 'deploy', 'Dockerfile'), 'utf8'),
  )!;
  const name = `node-${process.platform}-${process.arch}`;
  mkdirSync(folder);
  await installLocally(`${name}@${major}`, folder);
  return join(folder, 'node_modules', name, 'bin', 'node');
}

/** Each installs into an empty folder. `git` takes the last commit, the others the working tree. */
export const INSTALLATIONS: Record<string, (folder: string) => Promise<Installation>> = {
  tarball: async (folder) => installLocally(await pack(folder), folder),
  global: async (folder) => installGlobally(await pack(folder), folder),
  git: (folder) => installLocally(`git+${pathToFileURL(CHECKOUT).href}`, folder),
};
