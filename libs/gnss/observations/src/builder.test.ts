import { describe, expect, it } from 'vitest';
import { ObservationsBuilder } from './builder';
import { MIDNIGHT, observationsAt } from './observations.fixture';

describe('ObservationsBuilder', () => {
  it('sorts tracks, and leaves out empty rows, empty columns and flags without a phase', () => {
    const builder = new ObservationsBuilder();
    builder.addEpoch(MIDNIGHT, 0.0000001);
    builder.track('G07', '1C').add(2e7, NaN, 1, NaN, NaN);
    builder.track('E11', '1C').add(NaN, 1e8, 1, NaN, 40);
    builder.track('C01', '2I').add(NaN, NaN, 1, NaN, NaN);
    const { epochS, tracks } = builder.take();
    expect([...epochS]).toEqual([0.0000001]);
    expect(
      tracks.map((track) => [track.satellite, track.lossOfLock[0], track.strengthDbHz?.[0]]),
    ).toEqual([
      ['E11', 1, 40],
      ['G07', 0, undefined],
    ]);
  });

  it('sorts epochs that come out of order, and counts a repeated one once', () => {
    expect(observationsAt([60, 90, 0, 30, 60, 120])).toEqual(observationsAt([0, 30, 60, 90, 120]));
  });

  it('forgets a dropped epoch, and serves the next piece with the same track', () => {
    const builder = new ObservationsBuilder();
    const track = builder.track('G01', '1C');
    const add = (second: number) => {
      builder.addEpoch(MIDNIGHT + second);
      track.add(second, NaN, 0, NaN, NaN);
    };
    [1, 2, 3].forEach(add);
    builder.dropLastEpoch();
    const first = builder.take();
    add(4);
    expect([...builder.take().tracks[0].codeM]).toEqual([4]);
    expect([...first.tracks[0].codeM]).toEqual([1, 2]);
  });
});
