import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { Solution } from '@groundshift/solutions';
import { groundshift, scratchFolder, sharedData } from '@groundshift/testing';
import type { Network } from '../solver/network.fixture';

/** RTKLIB's rnx2rtkp on a real network, against its first reference: GPS, a 15° mask and the default ratio test. */
export async function openPeer(name: string, { stations: [base] }: Network, monitors: string[]) {
  const scratch = scratchFolder();
  const folder = sharedData('networks', name);
  const fileOf = (start: string) =>
    join(
      folder,
      readdirSync(folder).find((one) => one.toLowerCase().startsWith(start.toLowerCase()))!,
    );
  const plain = (id: string) => join(scratch.path, `${id}.rnx`);
  for (const id of [base.id, ...monitors])
    await groundshift(['convert', fileOf(id), '--out', plain(id)]);
  const options = join(scratch.path, 'options.conf');
  writeFileSync(options, 'pos1-tropopt=saas\npos1-ionoopt=brdc\npos1-navsys=1\n');
  const moment = (time: number) => formatGpsTime(time).slice(0, 19).replaceAll('-', '/').split('T');

  /** Its state at each epoch. */
  function solve(
    id: string,
    { start, end }: TimeSpan,
    { frequencies = 1, kinematic = false } = {},
  ) {
    const output = execFileSync(
      'rnx2rtkp',
      [
        ...['-k', options, '-p', kinematic ? '2' : '3', '-f', `${frequencies}`, '-m', '15', '-e'],
        ...['-r', ...base.position!.map(String)],
        ...['-ts', ...moment(start), '-te', ...moment(end - 1)],
        ...[plain(id), plain(base.id), fileOf('brdc')],
      ],
      { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] },
    );
    const lines = output.split('\n').filter((line) => /^\d/.test(line));
    return lines.map((line): Solution => {
      const [x, y, z, quality] = line.split(/\s+/).slice(2).map(Number);
      const status = quality === 1 ? 'fixed' : 'float';
      return {
        mode: 'direct',
        status,
        position: [x, y, z],
        sigmaM: [NaN, NaN, NaN],
        fixedShare: 0,
        references: [],
        note: '',
        epochs: 0,
      };
    });
  }
  return { solve, close: scratch.remove };
}
