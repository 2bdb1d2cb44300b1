import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { afterAll, describe, expect, it } from 'vitest';
import { groundshift, scratchFolder } from '@groundshift/testing';
import { epoch3, smallFile, textOf } from '../../libs/gnss/formats/src/rinex/rinex.fixture';

const folder = scratchFolder();
afterAll(folder.remove);

const withGap = smallFile() + textOf(epoch3(50, { G01: [21_000_050, 110_000_050] }));
const files = {
  'good.rnx': withGap,
  'cut.rnx': smallFile().slice(0, -8),
  'notes.txt': 'Site visit on Thursday.\n',
  'two.zip': zipSync({ a: Buffer.from(smallFile('A')), b: Buffer.from(smallFile('B')) }),
};
for (const [name, content] of Object.entries(files))
  writeFileSync(join(folder.path, name), content);

const inspect = (...args: string[]) => groundshift(['inspect', ...args], { cwd: folder.path });

describe('inspect', () => {
  it('describes a file in a few lines', async () => {
    const { status, stdout, stderr } = await inspect('good.rnx');
    expect(stdout).toContain('good.rnx: observation, RINEX 3.04');
    expect(stdout).toContain('05:06:00Z to 2021-03-04T05:06:50Z (GPS time), 4 epochs, every 10 s');
    expect(stdout).toContain('66.6%, 1 gap');
    expect(stdout).toContain('2 satellites: 1C');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  it('gives an object for each file and each member, past those that are broken', async () => {
    const { status, stdout } = await inspect('--json', 'absent', 'cut.rnx', 'good.rnx', 'two.zip');
    expect(JSON.parse(stdout)).toMatchObject([
      {
        file: 'absent',
        kind: 'unknown',
        epochs: 0,
        error: expect.stringContaining('no such file'),
      },
      { file: 'cut.rnx', epochs: 2, warnings: [{ code: 'truncated-file', line: 13 }] },
      {
        file: 'good.rnx',
        kind: 'observation',
        station: 'GD07',
        first: '2021-03-04T05:06:00Z',
        last: '2021-03-04T05:06:50Z',
        epochs: 4,
        interval_s: 10,
        gaps: 1,
        warnings: [],
      },
      { file: 'two.zip/a', station: 'A' },
      { file: 'two.zip/b', station: 'B' },
    ]);
    expect(status).toBe(3);
  });

  it('exits with 2 when nothing given is GNSS data, and says why', async () => {
    const { status, stdout } = await inspect('notes.txt');
    expect(stdout).toContain('it holds no observations, orbits or antennas');
    expect(status).toBe(2);
  });
});
