/** The size of real station-days as epoch blocks, and the processor time of handling them. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { RinexObservationWriter } from '@groundshift/formats';
import {
  decodeEpochBlock,
  encodeEpochBlock,
  measureQuality,
  mergeObservations,
  splitObservations,
} from '@groundshift/observations';
import { read } from '../../libs/gnss/formats/src/reading.fixture';
import { sharedData } from '../support/prerequisites';

const DAYS: [path: string, systems: string][] = [
  ['networks/milan-ublox-2013-095/UBLX0950.13o', 'G'],
  ['networks/netherlands-2021-001/delf0010.21d', 'G'],
  ['formats/crinex-3/NYA100NOR_S_20241240000_01D_30S_MO.crx.gz', 'GECJ'],
];
const REPEATS = 30;

/** The median, which leaves out the compiler's warming up. */
function cpuMs(work: () => unknown) {
  const times = Array.from({ length: REPEATS }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Number(times.sort((a, b) => a - b)[REPEATS / 2].toFixed(1));
}

const table: Record<string, object> = {};
for (const [path, systems] of DAYS) {
  const { observations: all } = await read(readFileSync(sharedData(path)));
  const tracks = all.tracks.filter(({ satellite }) => systems.includes(satellite[0]));
  const block = encodeEpochBlock({ ...all, tracks });
  const observations = decodeEpochBlock(block);
  const rinex = [...new RinexObservationWriter().write({ header: {}, observations })];
  const hours = splitObservations(observations, 3600).map((hour) => hour.observations);
  table[basename(path).slice(0, 4)] = {
    rows: tracks.reduce((rows, track) => rows + track.epoch.length, 0),
    'block, kB': Math.round(block.length / 1000),
    'of gzipped RINEX': Number((block.length / gzipSync(Buffer.concat(rinex)).length).toFixed(2)),
    'encode, ms': cpuMs(() => encodeEpochBlock(observations)),
    'decode, ms': cpuMs(() => decodeEpochBlock(block)),
    'merge hours, ms': cpuMs(() => mergeObservations(hours)),
    'quality, ms': cpuMs(() => measureQuality(observations)),
  };
}
console.table(table);
