import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groundshift, scratchFolder } from './command';

/** What `groundshift simulate` writes with these flags. Pass `remove` to `afterAll`. */
export async function simulatedFolder(flags: string) {
  const { path, remove } = scratchFolder();
  const { status, stderr } = await groundshift(['simulate', '--out', path, ...flags.split(' ')]);
  if (status !== 0) throw new Error(`simulate ${flags}: ${stderr}`);
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.rnx(\.gz)?$/.test(name))
    .map((name) => join(path, name))
    .sort();
  return { path, remove, files, table: readFileSync(join(path, 'stations.csv'), 'utf8') };
}
