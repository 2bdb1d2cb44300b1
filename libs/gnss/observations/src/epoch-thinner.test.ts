import { expect, test } from 'vitest';
import { LOCK_LOST, type Observations } from './observations';
import { EpochThinner } from './epoch-thinner';

function observed(tags: number[], lostAt: number[] = []): Observations {
  const values = Float64Array.from(tags);
  const track = {
    satellite: 'G01',
    signal: '1C',
    epoch: Uint32Array.from(tags.keys()),
    codeM: values,
    phaseCycles: values,
    lossOfLock: Uint8Array.from(tags, (tag) => (lostAt.includes(tag) ? LOCK_LOST : 0)),
  };
  return { origin: 3000, epochS: values, tracks: [track] };
}

test('it keeps the epochs at multiples, whichever way the clock has drifted', () => {
  const { epochS, tracks } = new EpochThinner(5).thin(observed([4, 4.9, 4.998, 5.1, 9, 10.002]));
  expect([...epochS]).toEqual([4.998, 10.002]);
  expect([...tracks[0].phaseCycles]).toEqual([4.998, 10.002]);
  expect([...tracks[0].epoch]).toEqual([0, 1]);
});

test('a loss of lock at a dropped epoch marks the next that is kept, in a later piece too', () => {
  const thinner = new EpochThinner(5);
  expect([...thinner.thin(observed([0, 1, 2], [1])).tracks[0].lossOfLock]).toEqual([0]);
  expect([...thinner.thin(observed([3, 5, 10])).tracks[0].lossOfLock]).toEqual([LOCK_LOST, 0]);
});
