import { LOCK_LOST, type Observations, type Track, trackName } from './observations';
import { pickRows } from './thin';

/** More than a receiver's clock drifts, and less than the step of 10 Hz data. */
const ON_GRID_S = 0.09;

/** Keeps the epochs on a grid, or all with an interval of 0. A loss of lock in between marks the next phase kept. */
export class EpochThinner {
  private readonly lostTracks = new Set<string>();

  constructor(
    private readonly intervalS: number,
    private readonly offsetS = 0,
  ) {}

  thin(observations: Observations): Observations {
    const { intervalS } = this;
    if (intervalS === 0) return observations;
    const { origin, epochS } = observations;
    const places = new Int32Array(epochS.length).fill(-1);
    const keptS: number[] = [];
    for (let epoch = 0; epoch < epochS.length; epoch++) {
      const pastS = (origin - this.offsetS + epochS[epoch] + ON_GRID_S) % intervalS;
      if (pastS < 2 * ON_GRID_S) places[epoch] = keptS.push(epochS[epoch]) - 1;
    }
    const tracks = observations.tracks.map((track) => this.thinTrack(track, places));
    return {
      origin,
      epochS: Float64Array.from(keptS),
      tracks: tracks.filter(({ epoch }) => epoch.length > 0),
    };
  }

  /** `places` has each epoch's number among those that are kept, or -1. */
  private thinTrack(track: Track, places: Int32Array): Track {
    const { satellite, signal, epoch, phaseCycles, lossOfLock, strengthDbHz } = track;
    const key = satellite + signal;
    const rows: number[] = [];
    const flags: number[] = [];
    let isLost = this.lostTracks.has(key);
    for (let row = 0; row < epoch.length; row++) {
      if (lossOfLock[row] & LOCK_LOST) isLost = true;
      if (places[epoch[row]] < 0) continue;
      const isMarked: boolean = isLost && !Number.isNaN(phaseCycles[row]);
      rows.push(row);
      flags.push(isMarked ? lossOfLock[row] | LOCK_LOST : lossOfLock[row]);
      if (isMarked) isLost = false;
    }
    if (isLost) this.lostTracks.add(key);
    else this.lostTracks.delete(key);
    const kept = pickRows(epoch, rows);
    for (let place = 0; place < kept.length; place++) kept[place] = places[kept[place]];
    return {
      ...trackName(track),
      epoch: kept,
      codeM: pickRows(track.codeM, rows),
      phaseCycles: pickRows(phaseCycles, rows),
      lossOfLock: new Uint8Array(flags),
      strengthDbHz: strengthDbHz && pickRows(strengthDbHz, rows),
    };
  }
}
