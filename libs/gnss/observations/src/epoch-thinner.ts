import { LOCK_LOST, type Observations, type Track, trackName } from './observations';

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
    const kept = [...epochS.keys()].filter(
      (epoch) => (origin - this.offsetS + epochS[epoch] + ON_GRID_S) % intervalS < 2 * ON_GRID_S,
    );
    const places = new Map(kept.map((epoch, place) => [epoch, place]));
    const tracks = observations.tracks.map((track) => this.thinTrack(track, places));
    return {
      origin,
      epochS: Float64Array.from(kept, (epoch) => epochS[epoch]),
      tracks: tracks.filter(({ epoch }) => epoch.length > 0),
    };
  }

  private thinTrack(track: Track, places: Map<number, number>): Track {
    const { satellite, signal, strengthDbHz } = track;
    const key = satellite + signal;
    const kept: { row: number; place: number; flags: number }[] = [];
    for (const [row, flags] of track.lossOfLock.entries()) {
      if (flags & LOCK_LOST) this.lostTracks.add(key);
      const place = places.get(track.epoch[row]);
      if (place === undefined) continue;
      const isLost = !Number.isNaN(track.phaseCycles[row]) && this.lostTracks.delete(key);
      kept.push({ row, place, flags: isLost ? flags | LOCK_LOST : flags });
    }
    return {
      ...trackName(track),
      epoch: Uint32Array.from(kept, ({ place }) => place),
      codeM: Float64Array.from(kept, ({ row }) => track.codeM[row]),
      phaseCycles: Float64Array.from(kept, ({ row }) => track.phaseCycles[row]),
      lossOfLock: Uint8Array.from(kept, ({ flags }) => flags),
      strengthDbHz: strengthDbHz && Float32Array.from(kept, ({ row }) => strengthDbHz[row]),
    };
  }
}
