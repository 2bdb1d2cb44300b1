/** How fast simulated observation files are parsed, and how time and memory grow with their size. */
import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readInput } from '@groundshift/formats';
import { nanshaScenario } from '@groundshift/simulation';
import { writeSimulation } from '../../apps/cli/src/simulation/write-simulation';
import { compactRinex } from '../../libs/gnss/formats/src/rinex/hatanaka.fixture';
import { usageOf } from '../bench/usage';
import { scratchFolder } from '../support/command';

const MEGABYTE = 1e6;
/** Each file is read until about this much has passed, so that compiling the reader counts little. */
const MEASURED_MB = 200;
const THREE_BANDS = {
  G: ['1C', '2W', '5Q'],
  E: ['1C', '5Q', '7Q'],
  C: ['2I', '6I', '7I'],
  J: ['1C', '2L', '5Q'],
};

const folder = scratchFolder();
const sizeMb = (path: string) => statSync(path).size / MEGABYTE;

/** Simulates a day of a network, and returns the file of the one station whose rate is given. */
async function simulatedDay(intervalS: number, rinexVersion: '2.11' | '3.04' = '3.04') {
  const isOld = rinexVersion === '2.11';
  const scenario = nanshaScenario({
    systems: isOld ? ['G'] : ['G', 'E', 'C', 'J'],
    stations: { GD07: { intervalS, dualFrequency: true, signals: isOld ? {} : THREE_BANDS } },
  });
  const path = join(folder.path, `${rinexVersion}-${intervalS}`);
  const { files } = await writeSimulation(scenario, path, { rinexVersion });
  return join(path, basename(files.find((file) => /^GD07/i.test(basename(file)))!));
}

function derived(path: string, name: string, change: (bytes: Buffer) => Buffer | string) {
  writeFileSync(join(folder.path, name), change(readFileSync(path)));
  return join(folder.path, name);
}

/** By the CPU time of all threads, reading from disk included. */
async function parseRate(label: string, path: string, plainPath = path) {
  const before = process.cpuUsage();
  let readMb = 0;
  for (; readMb < MEASURED_MB; readMb += sizeMb(plainPath)) {
    const chunks = createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const item of readInput({ name: path, chunks })) {
      if (item.type === 'error') throw item.error;
    }
  }
  const { user, system } = process.cpuUsage(before);
  return {
    file: label,
    'plain MB': +sizeMb(plainPath).toFixed(1),
    'plain MB/s': Math.round((readMb * 1e6) / (user + system)),
  };
}

/** The cost of starting Node.js is taken off, which would otherwise flatter the larger files. */
async function growth(paths: string[], argumentsFor: (path: string) => string[]) {
  const start = await usageOf(['--version']);
  const runs: { path: string; cpuS: number; peakMb: number; time: number; memory: number }[] = [];
  for (const path of paths) {
    const { cpuS, peakMb } = await usageOf(argumentsFor(path));
    const [time, memory] = [cpuS - start.cpuS, peakMb - start.peakMb].map(
      (use) => use / sizeMb(path),
    );
    runs.push({ path, cpuS, peakMb, time, memory });
  }
  return runs.map(({ path, cpuS, peakMb, time, memory }) => ({
    command: argumentsFor(path)[0],
    'file MB': Math.round(sizeMb(path)),
    'CPU s': +cpuS.toFixed(1),
    'peak MB': Math.round(peakMb),
    'time per byte': +(time / runs[0].time).toFixed(2),
    'memory per byte': +(memory / runs[0].memory).toFixed(2),
  }));
}

try {
  const usual = await simulatedDay(30);
  const compact = derived(usual, 'day.crx', (bytes) => compactRinex(bytes.toString('latin1')));
  console.table([
    await parseRate('RINEX 3', usual),
    await parseRate('RINEX 2, GPS', await simulatedDay(30, '2.11')),
    await parseRate('Hatanaka', compact, usual),
    await parseRate('Hatanaka and gzip', derived(compact, 'day.crx.gz', gzipSync), usual),
  ]);
  const days = [usual, await simulatedDay(3), await simulatedDay(1)];
  const out = (name: string) => ['--out', join(folder.path, name)];
  console.log('Days at 30 s, 3 s and 1 s. Time and memory per byte are relative to the first.');
  console.table([
    ...(await growth(days, (path) => ['inspect', path])),
    ...(await growth(days, (path) => ['convert', path, ...out('converted.rnx')])),
    ...(await growth(days, (path) => ['process', dirname(path), ...out('results')])),
  ]);
} finally {
  folder.remove();
}
