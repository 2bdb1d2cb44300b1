import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inPackage } from '@groundshift/runtime';
import { scratchFolder } from '@groundshift/testing';

test('the drift check fails on a model that has no migration, and finds nothing else', () => {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  cpSync(inPackage('prisma', 'schema'), path, { recursive: true });
  writeFileSync(join(path, 'stray.prisma'), 'model Stray {\n  id Int @id\n}\n');
  const options = { cwd: inPackage(), encoding: 'utf8' } as const;
  const { status, stderr } = spawnSync('npm', ['run', '-s', 'db:drift', '--', path], options);
  expect(status).toBe(1);
  expect(stderr.match(/^(CREATE|ALTER|DROP) .*/gm)).toEqual(['CREATE TABLE "Stray" (']);
});
