import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import base from './tsconfig.base.json' with { type: 'json' };

const alias = Object.entries(base.compilerOptions.paths).map(([find, [path]]) => ({
  find,
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

const FOLDERS = '{apps,libs,test,prisma,deploy}';
/** The long tests, which `npm run test:soak` runs in place of the others. */
const SOAKS = `${FOLDERS}/**/*.soak.test.ts`;

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    include: [mode === 'soak' ? SOAKS : `${FOLDERS}/**/*.test.{ts,tsx}`],
    exclude: mode === 'soak' ? [] : [SOAKS],
    // Generous, so that they catch a hang and never judge speed.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // More than the cores of a small machine, since many tests wait for servers. A soak starts many.
    maxWorkers: mode === 'soak' ? 2 : 3,
    // Nothing is mocked, so files can share the modules that a worker has loaded and optimised.
    // A fixture must therefore set up its state in a hook, never as it is imported.
    isolate: false,
  },
}));
