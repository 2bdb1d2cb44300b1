/**
 * How fast observation files are parsed, and how time and memory grow with their size. The files
 * hold one simulated four-system day at 30 s, repeated under new tags for the faster rates.
 */
import { spawnSync } from 'node:child_process';
import {
  createReadStream,
  createWriteStream,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { readInput, RinexObservationWriter } from '@groundshift/formats';
import { DAY_S } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { compactRinex } from '../../libs/formats/src/rinex/hatanaka.fixture';
import { COMMAND, scratchFolder } from '../support/command';

const MEGABYTE = 1e6;
const REPEATS = 5;
const USAGE_HOOK =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const folder = scratchFolder();

function simulatedDay(systems: ('G' | 'E' | 'C' | 'J')[]) {
  const simulation = new Simulation(nanshaScenario({ systems, faults: { gapsPerDay: 0 } }));
  return simulation.pieces('GD05', simulation.span)[0];
}

async function writeDay(
  { header, observations }: ObservationPiece,
  intervalS: number,
  version?: '2.11',
) {
  const path = join(folder.path, `${version ?? '3.04'}-${intervalS}.rnx`);
  const writer = new RinexObservationWriter({ version });
  const spanS = observations.epochS.length * intervalS;
  function* chunks() {
    for (let startS = 0; startS < DAY_S; startS += spanS) {
      const epochS = observations.epochS.map((_, epoch) => startS + epoch * intervalS);
      yield* writer.write({ header, observations: { ...observations, epochS } });
    }
  }
  await pipeline(chunks, createWriteStream(path));
  return path;
}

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

function usageOf(args: string[]) {
  // A child starts with its parent's peak memory as its own, so a small shell stands between.
  const command = [process.execPath, '--import', USAGE_HOOK, COMMAND, ...args];
  const run = spawnSync('sh', ['-c', '"$@"; exit $?', 'sh', ...command], { encoding: 'utf8' });
  if (run.status !== 0) throw new Error(run.stderr);
  const usage = JSON.parse(run.stderr.trim().split('\n').at(-1)!) as NodeJS.ResourceUsage;
  return { cpuS: (usage.userCPUTime + usage.systemCPUTime) / 1e6, peakMb: usage.maxRSS / 1000 };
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
  const days = [await writeDay(day, 30), await writeDay(day, 3), await writeDay(day, 1)];
  const [usual] = days;
  const compact = derived(usual, '.crx', (bytes) => compactRinex(bytes.toString('latin1')));
  console.table([
    await parseRate('RINEX 3, 30 s', usual),
    await parseRate('RINEX 3, 3 s', days[1]),
    await parseRate('RINEX 2, 3 s, GPS', await writeDay(simulatedDay(['G']), 3, '2.11')),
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
