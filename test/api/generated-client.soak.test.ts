import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import openapiTS, { astToString } from 'openapi-typescript';
import { expect, onTestFinished, test } from 'vitest';
import { simulatedFolder, startServer } from '@groundshift/testing';

const run = promisify(execFile);
const document = readFileSync('docs/openapi.json', 'utf8');

test('Redocly finds no error in the OpenAPI document, and every nullable enum holds null', async () => {
  const config = await createConfig({ extends: ['recommended'] });
  const problems = await lintFromString({ source: document, config });
  expect(
    problems.filter(({ severity }) => severity === 'error').map(({ message }) => message),
  ).toEqual([]);
  const lacking = [];
  JSON.parse(document, (key, value) => {
    if (value?.nullable === true && value.enum && !value.enum.includes(null)) lacking.push(key);
    return value;
  });
  expect(lacking).toEqual([]);
});

test("a generated client compiles and runs the manual's examples", async () => {
  // Below the checkout, where the packages resolve.
  mkdirSync('.cache', { recursive: true });
  const folder = mkdtempSync(join('.cache', 'client-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const examples = [...readFileSync('docs/integration.md', 'utf8').matchAll(/```ts\n([^]*?)```/g)];
  const types = await openapiTS(JSON.parse(document), { defaultNonNullable: false });
  writeFileSync(join(folder, 'groundshift.d.ts'), astToString(types));
  const program = join(folder, 'examples.mts');
  writeFileSync(program, examples.map(([, code]) => code).join('\n'));
  const flags =
    '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node';
  await run('node_modules/.bin/tsc', [...flags.split(' '), program]).catch(({ stdout }) =>
    expect.fail(stdout),
  );

  const data = await simulatedFolder(
    '--references 3 --monitors 2 --days 3 --interval 60 --step M001:2:0,0,-90',
  );
  const server = await startServer();
  onTestFinished(() => server.close().then(data.remove));
  const { client } = server;
  await client.createNetwork('dam', data.table);
  for (const file of data.files) await client.upload('dam', file);
  await client.settled('dam');
  const env = { ...process.env, GROUNDSHIFT_URL: client.url, GROUNDSHIFT_KEY: client.key };
  const { stdout } = await run('node_modules/.bin/tsx', [program], { env });
  expect(stdout).toMatch(/M001 moving -\d\d\.\d+/);
  expect(stdout).toMatch(/critical dam M001/);
  expect(stdout).toContain('304');
  expect(await client.all('/v1/networks/dam/loads')).toMatchObject([{ readings: 1 }]);
});
