/**
 * How fast observation files are parsed, and how time and memory grow with their size. The files
 * hold one simulated four-system day at 30 s, repeated under new tags for the faster rates.
 */
import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readInput } from '@groundshift/formats';
import { compactRinex } from '../../libs/formats/src/rinex/hatanaka.fixture';
import { scratchFolder } from '../support/command';
import { simulatedDay, writeDay } from './repeated-day';
import { usageOf } from './usage';

const MEGABYTE = 1e6;
const REPEATS = 5;
const folder = scratchFolder();

function derived(path: string, ending: string, change: (bytes: Buffer) => Buffer | string) {
  writeFileSync(path + ending, change(readFileSync(path)));
  return path + ending;
}

/** The median CPU time of all threads, reading from disk included. */
async function parseRate(label: string, path: string, plainPath = path) {
  const seconds = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const before = process.cpuUsage();
    const chunks = createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const item of readInput({ name: path, chunks })) {
      if (item.type === 'error') throw item.error;
    }
    const { user, system } = process.cpuUsage(before);
    seconds.push((user + system) / 1e6);
  }
  const median = seconds.sort((a, b) => a - b)[REPEATS >> 1];
  const plainMb = statSync(plainPath).size / MEGABYTE;
  return {
    file: label,
    'plain MB': +plainMb.toFixed(1),
    'plain MB/s': Math.round(plainMb / median),
  };
}

/** The cost of starting the program is taken off, or the smallest file would look the worst. */
function growth(command: string, paths: string[], options: string[] = []) {
  const start = usageOf(['--version']);
  const runs = paths.map((path) => {
    const { cpuS, peakMb } = usageOf([command, path, ...options]);
    const sizeMb = statSync(path).size / MEGABYTE;
    const perByte = {
      time: (cpuS - start.cpuS) / sizeMb,
      memory: (peakMb - start.peakMb) / sizeMb,
    };
    return { sizeMb, cpuS, peakMb, perByte };
  });
  return runs.map(({ sizeMb, cpuS, peakMb, perByte }) => ({
    command,
    'file MB': Math.round(sizeMb),
    'CPU s': +cpuS.toFixed(1),
    'peak MB': Math.round(peakMb),
    'time per byte': +(perByte.time / runs[0].perByte.time).toFixed(2),
    'memory per byte': +(perByte.memory / runs[0].perByte.memory).toFixed(2),
  }));
}

try {
  const day = simulatedDay(['G', 'E', 'C', 'J']);
  const days = [
    await writeDay(folder.path, day, 30),
    await writeDay(folder.path, day, 3),
    await writeDay(folder.path, day, 1),
  ];
  const [usual] = days;
  const compact = derived(usual, '.crx', (bytes) => compactRinex(bytes.toString('latin1')));
  console.table([
    await parseRate('RINEX 3, 30 s', usual),
    await parseRate('RINEX 3, 3 s', days[1]),
    await parseRate(
      'RINEX 2, 3 s, GPS',
      await writeDay(folder.path, simulatedDay(['G']), 3, '2.11'),
    ),
    await parseRate('Hatanaka, 30 s', compact, usual),
    await parseRate('Hatanaka and gzip, 30 s', derived(compact, '.gz', gzipSync), usual),
  ]);
  console.log('Days at 30 s, 3 s and 1 s. Time and memory per byte are relative to the first.');
  console.table([
    ...growth('inspect', days),
    ...growth('convert', days, ['--out', join(folder.path, 'converted.rnx')]),
  ]);
} finally {
  folder.remove();
}
