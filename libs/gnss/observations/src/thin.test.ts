import { describe, expect, it } from 'vitest';
import { decodeEpochBlock, decodeEpochTags, encodeEpochBlock } from './epoch-block/epoch-block';
import { mergeObservations } from './merge';
import { LOCK_LOST, type Observations } from './observations';
import { MIDNIGHT, observationsAt, tagsEvery } from './observations.fixture';
import { splitObservations } from './slice';
import { thinObservations } from './thin';

const secondsOfRows = ({ epochS, tracks }: Observations, track: number) =>
  Array.from(tracks[track].epoch, (epoch) => Math.round(epochS[epoch]));

describe('thinning observations', () => {
  const wanted = new Set(tagsEvery(10, 4, MIDNIGHT));
  const early = () => observationsAt(tagsEvery(1, 35, 0.998));

  it('keeps the wanted seconds unchanged, every tag and the first phase', () => {
    const thinned = thinObservations(early(), wanted);
    expect(thinned.epochS).toEqual(early().epochS);
    expect(secondsOfRows(thinned, 0)).toEqual([1, 10, 20, 30]);
    expect(thinned.tracks[0].phaseCycles[2]).toBe(early().tracks[0].phaseCycles[19]);
    expect(thinned.tracks[0].codeM[2]).toBe(early().tracks[0].codeM[19]);
  });

  it('keeps a loss of lock that comes after the last wanted second of its part', () => {
    const observations = early();
    observations.tracks[1].lossOfLock[12] = LOCK_LOST;
    const parts = splitObservations(observations, 15).map((part) => part.observations);
    const merged = mergeObservations(parts.map((part) => thinObservations(part, wanted)));
    const lost = merged.tracks[1].lossOfLock.indexOf(LOCK_LOST);
    expect(secondsOfRows(merged, 1)[lost]).toBe(13);
  });

  it("can be planned from a block's tags alone", () => {
    const block = encodeEpochBlock(early());
    expect(decodeEpochTags(block)).toEqual({ ...decodeEpochBlock(block), tracks: [] });
  });
});
