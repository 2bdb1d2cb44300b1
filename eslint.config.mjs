import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.test.tsx', '**/*.fixture.ts', 'test/**'];
const KERNELS = 'libs/gnss/kernels/assembly';
const PLATFORM_PACKAGES = ['@nestjs/*', '@prisma/*', '@opentelemetry/*', 'bullmq', 'ioredis', 'pg'];

export default defineConfig(
  { ignores: ['dist', '.cache', '.nx', 'libs/**/generated', 'groundshift-*'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json' } },
    plugins: { '@nx': nx },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // The command takes its version from there.
          allow: ['/package\\.json$'],
          checkDynamicDependenciesExceptions: ['@groundshift/.*'],
          depConstraints: [
            {
              sourceTag: 'layer:gnss',
              onlyDependOnLibsWithTags: ['layer:gnss'],
              bannedExternalImports: PLATFORM_PACKAGES,
            },
            {
              sourceTag: 'layer:monitoring',
              onlyDependOnLibsWithTags: ['layer:gnss', 'layer:monitoring'],
              bannedExternalImports: PLATFORM_PACKAGES,
            },
            {
              sourceTag: 'layer:platform',
              onlyDependOnLibsWithTags: ['layer:gnss', 'layer:monitoring', 'layer:platform'],
            },
            {
              sourceTag: 'layer:service',
              onlyDependOnLibsWithTags: ['layer:gnss', 'layer:monitoring', 'layer:platform'],
              // Services reach the database through the store's repositories alone.
              bannedExternalImports: ['pg', '@prisma/*'],
            },
            { sourceTag: 'layer:composition', onlyDependOnLibsWithTags: ['*'] },
          ],
        },
      ],
    },
  },
  {
    files: [
      'libs/platform/store/**',
      'libs/platform/contracts/**',
      'libs/monitoring/{time-series,stations,report,presentation}/**',
    ],
    ignores: TESTS,
    rules: {
      'no-restricted-imports': ['error', '@groundshift/mixed-mode', '@groundshift/contracts'],
    },
  },
  // AssemblyScript has types of its own, and knows no path aliases.
  {
    files: [`${KERNELS}/**/*.ts`],
    languageOptions: { parserOptions: { project: `${KERNELS}/tsconfig.json` } },
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
  // Build and schema tools belong to no Nx project.
  { files: ['deploy/**', 'prisma/**'], rules: { '@nx/enforce-module-boundaries': 'off' } },
);
