import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '@groundshift/testing';
import { CachedScript } from './cached-script';
import { CachedFile } from './user-cache';

let scratch: ReturnType<typeof scratchFolder>;
let copies = 0;
beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', (scratch = scratchFolder()).path));
afterEach(() => {
  vi.unstubAllEnvs();
  scratch.remove();
});

/** Each copy has a name of its own, as V8 remembers the scripts that this process has compiled. */
function run(cache: CachedFile) {
  const path = join(scratch.path, `${copies++}.js`);
  fs.writeFileSync(path, '((a) => a * 7)(6)');
  const loaded = new CachedScript(path, cache);
  const result = loaded.script.runInThisContext();
  loaded.save();
  return [result, loaded.wasCached];
}

test('a script is compiled once, and again if its cached code is damaged or cut', () => {
  const cache = new CachedFile('code', 'one', '.bin');
  expect([run(cache), run(cache)]).toEqual([
    [42, false],
    [42, true],
  ]);
  const bytes = fs.readFileSync(cache.path);
  for (const damaged of [bytes.with(-20, bytes.at(-20)! ^ 1), bytes.subarray(0, 2)]) {
    fs.writeFileSync(cache.path, damaged);
    expect([run(cache), run(cache)]).toEqual([
      [42, false],
      [42, true],
    ]);
  }
});

test('the code of another build is replaced, and other files stay', () => {
  const files = [
    ['code', 'old'],
    ['other', 'old'],
    ['code', 'new'],
  ].map(([kind, digest]) => new CachedFile(kind, digest, '.bin'));
  files.forEach(run);
  expect(fs.readdirSync(dirname(files[0].path)).sort()).toEqual(['code-new.bin', 'other-old.bin']);
});

test('a script runs where no cache can be written', () => {
  fs.writeFileSync(join(scratch.path, 'groundshift'), 'a file in place of the folder');
  const cache = new CachedFile('code', 'one', '.bin');
  expect([run(cache), run(cache)]).toEqual([
    [42, false],
    [42, false],
  ]);
});
