import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mergeObservations } from './merge';
import { observationsAt, tagsEvery } from './observations.fixture';

describe('mergeObservations', () => {
  it('rebuilds the whole from overlapping and repeated pieces in any order', () => {
    const tagsS = tagsEvery(30, 40);
    const pieces = [
      [0, 10],
      [10, 20],
      [5, 25],
      [25, 40],
      [25, 40],
      [39, 40],
      [7, 7],
    ].map(([from, to]) => observationsAt(tagsS.slice(from, to)));
    fc.assert(
      fc.property(fc.shuffledSubarray(pieces, { minLength: pieces.length }), (shuffled) => {
        expect(mergeObservations(shuffled)).toEqual(observationsAt(tagsS));
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('keeps values with their own tag when two copies are tagged 2 ms apart', () => {
    const steered = observationsAt(tagsEvery(30, 10), ['G01 1C']);
    const early = observationsAt(tagsEvery(30, 10, -0.002), ['G01 1C', 'G07 1C']);
    expect(mergeObservations([steered, early])).toEqual(early);
    expect(mergeObservations([early, steered])).toEqual(early);
  });

  it('joins one file per system', () => {
    const tagsS = tagsEvery(30, 10);
    const parts = [observationsAt(tagsS, ['G01 1C']), observationsAt(tagsS, ['E11 1C'])];
    expect(mergeObservations(parts)).toEqual(observationsAt(tagsS, ['E11 1C', 'G01 1C']));
  });

  it('keeps every epoch of 10 Hz data', () => {
    const tagsS = tagsEvery(0.1, 50);
    const parts = [observationsAt(tagsS.slice(20)), observationsAt(tagsS.slice(0, 30))];
    expect(mergeObservations(parts)).toEqual(observationsAt(tagsS));
  });

  it('does not alternate between a fast and a slow copy whose phases differ', () => {
    const fast = observationsAt(tagsEvery(1, 61), ['G01 1C']);
    const slow = observationsAt(tagsEvery(30, 100), ['G01 1C']);
    slow.tracks[0].phaseCycles = slow.tracks[0].phaseCycles.map((cycles) => cycles + 1000);
    const [merged] = mergeObservations([slow, fast]).tracks;
    expect(merged.phaseCycles.subarray(0, 61)).toEqual(fast.tracks[0].phaseCycles);
    expect(merged.phaseCycles.subarray(61)).toEqual(slow.tracks[0].phaseCycles.subarray(3));
  });

  it('settles a contradiction in the same way whichever part comes first', () => {
    const [a, b] = [observationsAt(tagsEvery(30, 5)), observationsAt(tagsEvery(30, 5))];
    b.tracks[1].codeM[3] += 1;
    expect(mergeObservations([a, b])).toEqual(mergeObservations([b, a]));
  });
});
