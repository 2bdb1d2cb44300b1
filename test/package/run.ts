// npm run check-package -- [tarball] [global] [git]
// Installs the package outside the checkout, as a user would, and uses it there: with this Node.js, and
// with the one that the container image has.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import {
  ApiClient,
  Child,
  hasSharedData,
  LISTENING,
  rowsOf,
  scratchFolder,
  sharedData,
} from '@groundshift/testing';
import { checkContents } from './contents';
import { INSTALLATIONS, installImageNode, succeed } from './installations';

async function checkDemo(command: string, folder: string) {
  assert.match(await succeed(command, ['demo'], folder), /WRMS in mm \(simulated data\)/);
  assert.match(readFileSync(join(folder, 'groundshift-demo', 'report.html'), 'utf8'), /GD07/);
}

async function checkProcess(command: string, folder: string) {
  const paris = sharedData('networks', 'paris-2018-021');
  const antex = sharedData('formats', 'antex', 'igs05.atx');
  await succeed(command, ['process', paris, '--antex', antex, '--out', 'paris'], folder);
  const table = readFileSync(join(folder, 'paris', 'solutions.csv'));
  const rows = rowsOf(table);
  const corrected = rows.find(({ station, mode }) => station === 'MLVL' && mode === 'corrected');
  assert.equal(corrected?.status, 'fixed');
}

/** On the store that the demo has left. */
async function checkServe(command: string, folder: string) {
  const key = randomUUID();
  const args = ['serve', '--port', '0', '--data-dir', join(folder, 'groundshift-data')];
  const server = new Child(command, args, { GROUNDSHIFT_ADMIN_KEY: key });
  try {
    const client = new ApiClient((await server.printed(LISTENING))[1], key);
    for (const page of ['/', '/docs']) {
      const linked = [...(await client.get(page)).matchAll(/(?:src|href)="(?:\.?\/)?([^"]+)"/g)];
      assert.ok(linked.length > 0, `${page} loads no script`);
      for (const [, path] of linked) await client.get(`/${path}`);
    }
    assert.ok((await client.series('demo', 'GD07')).length > 0, 'the demo has no series');
    assert.match(await client.get('/v1/networks/demo/report.html'), /GD07/);
  } finally {
    await server.stop();
  }
  assert.equal(await server.ended, 0);
}

const { PATH } = process.env;
const ways = process.argv.length > 2 ? process.argv.slice(2) : ['tarball'];
for (const way of ways) {
  assert.ok(way in INSTALLATIONS, `Choose among ${Object.keys(INSTALLATIONS).join(', ')}`);
  const { path, remove } = scratchFolder();
  try {
    const { command, packageFolder } = await INSTALLATIONS[way](path);
    checkContents(packageFolder);
    const checks = {
      demo: checkDemo,
      ...(hasSharedData() && { process: checkProcess }),
      serve: checkServe,
    };
    for (const node of [process.execPath, await installImageNode(join(path, 'image-node'))]) {
      // The command finds its Node.js by this.
      process.env.PATH = `${dirname(node)}${delimiter}${PATH}`;
      const version = (await succeed('node', ['--version'], path)).trim();
      const folder = mkdtempSync(join(path, 'use-'));
      for (const check of Object.values(checks)) await check(command, folder);
      console.log(
        `${way}: installed; ${Object.keys(checks).join(', ')} work with Node.js ${version}.`,
      );
    }
  } finally {
    process.env.PATH = PATH;
    remove();
  }
}
