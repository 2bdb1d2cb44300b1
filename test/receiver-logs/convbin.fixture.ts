import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HALF_CYCLE, LOCK_LOST, type Observations } from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { scratchFolder } from '@groundshift/testing';
import { expect } from 'vitest';
import { read } from '../../libs/gnss/formats/src/reading.fixture';

/** What RTKLIB's converter makes of a log. `date` is like `2012-10-14`. */
export async function convbin(bytes: Uint8Array, format: 'rtcm3' | 'ubx', date: string) {
  const folder = scratchFolder();
  const [log, observations, navigation] = ['log', 'obs', 'nav'].map((name) =>
    join(folder.path, name),
  );
  try {
    writeFileSync(log, bytes);
    const time = ['-tr', date.replaceAll('-', '/'), '12:00:00'];
    const outputs = ['-od', '-os', '-f', '7', '-o', observations, '-n', navigation];
    execFileSync('convbin', ['-r', format, ...time, ...outputs, log], { stdio: 'ignore' });
    const written = [observations, navigation].filter((path) => existsSync(path));
    return await read(Buffer.concat(written.map((path) => readFileSync(path))));
  } finally {
    folder.remove();
  }
}

/** Every row, under a key such as `1033862400.000 G01 1C`. */
export function rowsOf({ origin, epochS, tracks }: Observations) {
  const times = [...epochS].map((second) => (origin + second).toFixed(3));
  return new Map(
    tracks.flatMap((track) => {
      const firstPhase = track.phaseCycles.findIndex(Number.isFinite);
      return Array.from(track.epoch, (epoch, row) => {
        const values = {
          codeM: track.codeM[row],
          phaseCycles: track.phaseCycles[row],
          dopplerHz: track.dopplerHz?.[row] ?? NaN,
          strengthDbHz: track.strengthDbHz?.[row] ?? NaN,
          // No earlier phase is there to slip from.
          slip: row === firstPhase ? 0 : track.lossOfLock[row] & LOCK_LOST,
          halfCycle: track.lossOfLock[row] & HALF_CYCLE,
        };
        return [`${times[epoch]} ${track.satellite} ${track.signal}`, values] as const;
      });
    }),
  );
}

const TOLERANCES = {
  codeM: 0.001,
  phaseCycles: 0.001,
  dopplerHz: 0.001,
  strengthDbHz: 0.001,
  slip: 0,
  halfCycle: 0,
};

/** The rows that differ, by kind of difference, such as `G slip only ours`. */
export function differences(ours: Observations, theirs: Observations, tolerances = {}) {
  const limits = Object.entries({ ...TOLERANCES, ...tolerances }) as [
    keyof typeof TOLERANCES,
    number,
  ][];
  const [ourRows, theirRows] = [rowsOf(ours), rowsOf(theirs)];
  const found: Record<string, string[]> = {};
  const note = (key: string, kind: string) =>
    (found[`${key.split(' ')[1][0]} ${kind}`] ??= []).push(key);
  for (const key of theirRows.keys()) if (!ourRows.has(key)) note(key, 'row only theirs');
  for (const [key, our] of ourRows) {
    const their = theirRows.get(key);
    if (!their) note(key, 'row only ours');
    for (const [column, limit] of their ? limits : []) {
      const [a, b] = [our[column] || 0, their?.[column] || 0];
      if (Math.abs(a - b) <= limit) continue;
      note(key, `${column} ${a === 0 ? 'only theirs' : b === 0 ? 'only ours' : 'differs'}`);
    }
  }
  return found;
}

/** How many rows differ in each way. */
export const differenceCounts = (...pair: Parameters<typeof differences>) =>
  Object.fromEntries(
    Object.entries(differences(...pair)).map(([kind, { length }]) => [kind, length]),
  );

/** Asserts that each of `expected` is among `actual`, to the twelve digits of RINEX. */
export function expectEphemerides(actual: Ephemeris[], expected: Ephemeris[]) {
  const keyOf = ({ satellite, message, orbitTime }: Ephemeris) =>
    `${satellite} ${message} ${orbitTime}`;
  expect(expected.length).toBeGreaterThan(0);
  for (const ephemeris of expected) {
    const twin = actual.find((candidate) => keyOf(candidate) === keyOf(ephemeris));
    const unlike = Object.entries(ephemeris).filter(([name, value]) => {
      const other = twin?.[name as keyof Ephemeris];
      if (typeof value === 'string' || name.endsWith('Time')) return other !== value;
      return !(Math.abs(Number(other) - value) <= 1e-11 * Math.abs(value));
    });
    expect(unlike, keyOf(ephemeris)).toEqual([]);
  }
}
