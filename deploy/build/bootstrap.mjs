// Installs and builds whatever is missing or stale, so that `npm start`, `npm test`, `npm pack` and
// an install from git need no step before them. Plain JavaScript, because it runs before any
// compiler is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  return Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
    const manifest = join('node_modules', name, 'package.json');
    return existsSync(join(root, manifest)) && readJson(manifest).version === version;
  });
}

function isBuilt() {
  const stamp = statSync(join(root, 'dist/groundshift.js'), { throwIfNoEntry: false });
  const sources = ['apps', 'libs', 'prisma', 'deploy/build'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  return (
    stamp !== undefined &&
    ['package.json', ...sources].every(
      (path) => statSync(join(root, path)).mtimeMs <= stamp.mtimeMs,
    )
  );
}

function npm(...args) {
  // Standard output is kept for the product's results.
  const { status } = spawnSync('npm', args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

// Nothing needs an install script, and `prepare` would run this file again. The last two flags undo
// what an outer `npm install --global` or `npm pack --dry-run` passes down.
const INSTALL = 'ci --include=dev --ignore-scripts --no-audit --no-fund --no-global --no-dry-run';

if (!isInstalled()) npm(...INSTALL.split(' '));
if (!isBuilt()) npm('run', '--silent', 'build');
