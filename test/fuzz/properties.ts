import assert from 'node:assert/strict';
import { decodeEpochBlock, encodeEpochBlock, type Observations } from '@groundshift/observations';
import { read, type Reading } from '../../libs/gnss/formats/src/reading.fixture';
import type { Sample } from './samples';

/** Every value of a reading, under a key that says where it belongs. */
function valuesOf({ pieces, ephemerides, precise, calibrations }: Reading) {
  const values = new Map<string, number | string>();
  for (const { observations } of pieces) {
    const { origin, epochS, tracks } = observations;
    const times = [...epochS].map((second) => (origin + second).toFixed(4));
    for (const track of tracks) {
      track.epoch.forEach((epoch, row) => {
        const key = `${times[epoch]} ${track.satellite} ${track.signal}`;
        for (const column of ['codeM', 'phaseCycles', 'dopplerHz', 'strengthDbHz'] as const) {
          const value = track[column]?.[row] ?? NaN;
          if (!Number.isNaN(value)) values.set(`${key} ${column}`, value);
        }
        if (values.has(`${key} phaseCycles`)) values.set(`${key} lock`, track.lossOfLock[row]);
      });
    }
  }
  for (const record of [...ephemerides, ...calibrations]) values.set(JSON.stringify(record), '');
  for (const { satellite, time, positionM, clockS } of precise) {
    time.forEach((epoch, at) => {
      values.set(`${epoch} ${satellite}`, positionM.subarray(3 * at, 3 * at + 3).join());
      if (!Number.isNaN(clockS[at])) values.set(`${epoch} ${satellite} clock`, clockS[at]);
    });
  }
  return values;
}

const ascends = (values: ArrayLike<number | string>) =>
  Array.from(values).every((value, at) => at === 0 || value > values[at - 1]);

function assertSoundObservations(observations: Observations) {
  const { origin, epochS, tracks } = observations;
  assert.ok(Number.isInteger(origin) && epochS.length > 0 && epochS.every(Number.isFinite));
  assert.ok(ascends(epochS), 'epochs ascend');
  assert.ok(
    ascends(tracks.map(({ satellite, signal }) => satellite + signal)),
    'tracks are sorted',
  );
  for (const { satellite, signal, epoch, codeM, phaseCycles } of tracks) {
    assert.match(satellite + signal, /^[GRECJSI]\d\d\d[A-Z]$/);
    assert.ok(ascends(epoch) && epoch[epoch.length - 1] < epochS.length, 'rows have epochs');
    assert.ok([...codeM, ...phaseCycles].every((value) => Math.abs(value) !== Infinity));
  }
  assert.equal(decodeEpochBlock(encodeEpochBlock(observations)).epochS.length, epochS.length);
}

/** Reads any bytes at all, and checks that what comes of them is fit for storing and showing. */
export async function checkAnyBytes(sample: Sample, bytes: Buffer, chunkBytes?: number) {
  const { name, approximateTime } = sample;
  const reading = await read(bytes, { name, approximateTime, chunkBytes });
  assert.equal(reading.items[0].type, 'file');
  assert.ok(reading.items.length > reading.files.length, 'it gives data, or says why not');
  for (const { observations } of reading.pieces) assertSoundObservations(observations);
  for (const ephemeris of reading.ephemerides) {
    const isSound = (value: unknown) => typeof value === 'string' || Number.isFinite(value);
    assert.ok(Object.values(ephemeris).every(isSound), 'an ephemeris is finite');
  }
  for (const { time } of reading.precise) assert.ok(ascends(time), 'samples ascend');
  for (const { message } of [...reading.warnings, ...reading.errors]) {
    assert.ok(message.startsWith(name), `"${message}" names its file`);
    assert.doesNotMatch(message, /\p{Cc}|undefined/u);
  }
  const headers = JSON.stringify(reading.pieces.map(({ header }) => header));
  assert.doesNotMatch(headers, /\\u0000/, 'PostgreSQL can store the header');
  return reading;
}

/** Gives the check that a cut of the sample keeps no value that the whole sample does not have. */
export async function cutCheck(sample: Sample) {
  const whole = valuesOf(await checkAnyBytes(sample, sample.bytes));
  return {
    valueCount: whole.size,
    /** Returns how many values were kept. */
    async check(length: number) {
      const kept = valuesOf(await checkAnyBytes(sample, sample.bytes.subarray(0, length)));
      for (const [key, value] of kept) {
        if (value !== whole.get(key)) {
          assert.fail(`${sample.name} cut to ${length}: ${key} is ${value}, not ${whole.get(key)}`);
        }
      }
      return kept.size;
    },
  };
}
