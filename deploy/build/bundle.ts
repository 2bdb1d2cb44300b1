import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { filesBelow } from './files-below';
import { compileKernels } from './kernels';

const OUTPUT = 'dist';
const PRISMA_CLIENT = 'libs/platform/store/src/generated';

function generatePrismaClient(): void {
  const schemas = filesBelow('prisma', '.prisma').map((path) => fs.readFileSync(path, 'utf8'));
  const digest = createHash('sha256').update(schemas.join()).digest('hex');
  const stamp = join(PRISMA_CLIENT, 'schema.sha256');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  // `generate` never runs the schema engine, but downloads it unless some file is named as one.
  const env = {
    ...process.env,
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: '1',
  };
  const cli = 'node_modules/prisma/build/index.js';
  execFileSync(process.execPath, [cli, 'generate', '--schema', 'prisma/schema'], {
    env,
    stdio: 'pipe',
  });
  fs.writeFileSync(stamp, digest);
}

/** esbuild drops the decorator metadata that NestJS injects by, so TypeScript compiles those files. */
const decoratorMetadata: Plugin = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const source = fs.readFileSync(path, 'utf8');
      if (!/^\s*@[A-Z]\w*\(/m.test(source)) return undefined;
      const { default: ts } = await import('typescript');
      const compilerOptions = {
        target: ts.ScriptTarget.ES2023,
        module: ts.ModuleKind.ESNext,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      };
      return { contents: ts.transpileModule(source, { compilerOptions }).outputText };
    });
  },
};

/**
 * The dashboard takes a few constants and functions from libraries whose other modules need Node or
 * build schemas as they load. Declaring them free of side effects leaves those modules out.
 */
const onlyUsedModules: Plugin = {
  name: 'only-used-modules',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false }));
    bundler.onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || !resolveDir.startsWith(resolve('libs'))) return undefined;
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: 'resolving' });
      return { ...found, sideEffects: false };
    });
  },
};

async function bundleDashboard(): Promise<void> {
  fs.cpSync('apps/dashboard/public', join(OUTPUT, 'dashboard'), { recursive: true });
  await build({
    entryPoints: ['apps/dashboard/src/main.tsx'],
    outdir: join(OUTPUT, 'dashboard'),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    // A module that a plugin has resolved gets none of tsconfig.json's options.
    jsx: 'automatic',
    jsxImportSource: 'preact',
    loader: { '.png': 'dataurl', '.svg': 'dataurl' },
    plugins: [onlyUsedModules],
  });
}

/** Packages that most commands load, and whose many small modules Node takes longer to find than to run. */
const BUNDLED =
  /^(@(nestjs|msgpack|prisma)\/.*|bullmq|commander|ioredis|lru-cache|ml-matrix|p-limit|pino|rxjs|zod|(pg|preact)(-.*)?|(d3|csv|cli)-.*)$/;
const NATIVE = ['msgpackr-extract'];
/** Prisma's query compiler is megabytes of text, which only a command that opens the store should read. */
const QUERY_COMPILER = /^@prisma\/client\/runtime\/.*wasm-base64/;
const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;
const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8')) as {
  dependencies: object;
};

/**
 * Bundles those, with the packages that only they depend on. Our other dependencies stay outside, and
 * so do the optional ones that are not installed.
 */
const bundledPackages: Plugin = {
  name: 'bundled-packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      const name = PACKAGE_NAME.exec(path)?.[0] ?? path;
      if (pluginData || kind === 'entry-point' || name.startsWith('@groundshift/'))
        return undefined;
      if (QUERY_COMPILER.test(path)) return { path: path.replace(/\.mjs$/, '.js'), external: true };
      const isOwn = name in dependencies && !BUNDLED.test(name);
      if (isOwn || NATIVE.includes(name)) return { external: true };
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: 'resolving' });
      return found.errors.length > 0 ? { external: true } : found;
    });
  },
};

const FOR_NODE: BuildOptions = {
  outdir: OUTPUT,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  mainFields: ['module', 'main'],
  plugins: [decoratorMetadata, bundledPackages],
};

/** Each `NAME.worker.ts` as `dist/NAME.worker.js`, for worker threads to load. */
async function bundleWorkers(): Promise<void> {
  const workers = ['apps', 'libs'].flatMap((folder) => filesBelow(folder, '.worker.ts'));
  await build({
    ...FOR_NODE,
    entryPoints: workers.map((path) => ({ in: path, out: basename(path, '.ts') })),
    splitting: true,
    // Bundled CommonJS code still requires Node's own modules.
    banner: {
      js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
    },
    define: { __dirname: 'import.meta.dirname' },
  });
}

/**
 * Node.js 20 can cache the compiled code of a script, but not of a module. So the command is one script,
 * whose value is a function that the launcher calls. A module in it still runs only when it is imported.
 */
async function bundleCommand(): Promise<void> {
  const { outputFiles = [] } = await build({
    ...FOR_NODE,
    entryPoints: ['apps/cli/src/main.ts'],
    write: false,
    format: 'cjs',
    supported: { 'dynamic-import': false },
    banner: { js: "(function (require, bundleUrl) { 'use strict'; const module = {};" },
    footer: { js: 'return module.exports; })' },
    define: { 'import.meta.url': 'bundleUrl' },
  });
  // One other character, as in a comment or a pattern, would make V8 hold all the text at twice its size.
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const script = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped);
  fs.writeFileSync(join(OUTPUT, 'command.js'), script);
  const digest = createHash('sha256').update(script).digest('hex').slice(0, 16);
  await build({
    ...FOR_NODE,
    entryPoints: [{ in: 'apps/cli/src/launcher.ts', out: 'groundshift' }],
    define: { BUNDLE_DIGEST: JSON.stringify(digest) },
  });
  fs.chmodSync(join(OUTPUT, 'groundshift.js'), 0o755);
}

fs.rmSync(OUTPUT, { recursive: true, force: true });
generatePrismaClient();
await compileKernels();
await bundleDashboard();
await bundleWorkers();
await bundleCommand();
