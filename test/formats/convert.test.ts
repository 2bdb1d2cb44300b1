import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { afterAll, describe, expect, it } from 'vitest';
import {
  groundshift,
  hasProgram,
  hasSharedData,
  scratchFolder,
  sharedData,
} from '@groundshift/testing';
import { bytesOf, read } from '../../libs/gnss/formats/src/reading.fixture';
import {
  epoch2,
  header,
  labelled,
  smallFile,
  textOf,
  types2,
} from '../../libs/gnss/formats/src/rinex/rinex.fixture';

const folder = scratchFolder();
afterAll(folder.remove);

const pathOf = (name: string) => join(folder.path, name);
const convert = (...args: string[]) => groundshift(['convert', ...args], { cwd: folder.path });

describe('convert', () => {
  it('joins pieces in any order and version into one file, with each epoch once', async () => {
    const lines = [labelled('GD07', 'MARKER NAME'), types2('P2 L2')];
    const later = bytesOf(textOf(header('2.11', lines), epoch2(30, { G01: [5, [6, 1]] })));
    const zip = zipSync({ later, first: bytesOf(smallFile()), again: bytesOf(smallFile()) });
    writeFileSync(pathOf('pieces.zip'), zip);
    const { status, stderr } = await convert('pieces.zip', '--out', 'new/joined.rnx.gz');
    expect(stderr).toContain('4 epochs');
    expect(status).toBe(0);
    const result = await read(readFileSync(pathOf('new/joined.rnx.gz')));
    expect(result.files[0].format).toBe('RINEX 3.04, gzip');
    expect(result.codes).toEqual(['no-header-position']);
    expect(result.pieces).toHaveLength(1);
    expect(result.observations).toEqual((await read(zip)).observations);
  });

  it('writes what is whole of a cut file, and exits with 3', async () => {
    writeFileSync(pathOf('cut.rnx'), smallFile().slice(0, -8));
    const { status, stderr } = await convert('cut.rnx', '--out', 'whole.rnx', '--marker', 'NEW');
    expect(stderr).toContain('cut.rnx, line 13');
    expect(status).toBe(3);
    const { times, pieces } = await read(readFileSync(pathOf('whole.rnx')));
    expect([times.length, pieces[0].header.markerName]).toEqual([2, 'NEW']);
  });

  it.each([
    [
      'several stations',
      zipSync({ a: bytesOf(smallFile('A')), b: bytesOf(smallFile('B')) }),
      'out',
    ],
    ['no observations', bytesOf('Site visit on Thursday.\n'), 'out'],
    ['would be overwritten', bytesOf(smallFile()), './in'],
  ])('refuses, and writes nothing: %s', async (cause, content, out) => {
    writeFileSync(pathOf('in'), content);
    const { status, stderr } = await convert('in', '--out', out);
    expect(stderr).toContain(cause);
    expect(status).toBe(2);
    expect(existsSync(pathOf('out'))).toBe(false);
    expect(readFileSync(pathOf('in')).equals(content)).toBe(true);
  });
});

describe.runIf(hasSharedData() && hasProgram('rnx2rtkp'))('RTKLIB', () => {
  const paris = (name: string) => sharedData('networks/paris-2018-021', name);

  /** The three coordinates of each solution. */
  function positions(...args: string[]) {
    const output = execFileSync('rnx2rtkp', args, { stdio: ['ignore', 'pipe', 'ignore'] });
    const rows = String(output).match(/^\d.*/gm) ?? [];
    return rows.map((row) => row.split(/\s+/).slice(2, 5).map(Number));
  }

  function baseline(rover: string, base: string) {
    const options = '-p 3 -e -sys G -r 4201792.295 177945.238 4779286.685'.split(' ');
    const rows = positions(...options, rover, base, paris('mlvl021v.18n'));
    return { count: rows.length, positionM: rows.at(-1)! };
  }

  it('solves converted Hatanaka files as it does the plain originals', async () => {
    for (const name of ['mlvl', 'smne'])
      await convert(paris(`${name}021v.18d`), '--out', `${name}.rnx`);
    const original = baseline(paris('mlvl021v.18o'), paris('smne021v.18o'));
    const converted = baseline(pathOf('mlvl.rnx'), pathOf('smne.rnx'));
    expect([original.count, converted.count]).toEqual([120, 120]);
    converted.positionM.forEach((valueM, axis) => {
      expect(Math.abs(valueM - original.positionM[axis])).toBeLessThan(0.0002);
    });
  });

  it("finds the receiver of a converted u-blox log, from that log's own ephemerides", async () => {
    const log = sharedData('formats/ubx/ubx_20080526.ubx');
    await convert(log, '--out', 'ublox.rnx', '--navigation', 'ublox.nav');
    const rows = positions('-p', '0', pathOf('ublox.rnx'), pathOf('ublox.nav'));
    expect(rows.length).toBeGreaterThan(200);
    // The log's NMEA sentences hold the receiver's own solution.
    const gga = /GGA,[\d.]+,(\d\d)([\d.]+),N,(\d{3})([\d.]+),E/.exec(readFileSync(log, 'latin1'))!;
    const [latitudeDeg, longitudeDeg] = rows[0];
    expect(latitudeDeg).toBeCloseTo(Number(gga[1]) + Number(gga[2]) / 60, 3);
    expect(longitudeDeg).toBeCloseTo(Number(gga[3]) + Number(gga[4]) / 60, 3);
  });
});
