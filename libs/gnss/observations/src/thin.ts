import type { GpsTime } from '@groundshift/geodesy';
import {
  LOCK_LOST,
  type Observations,
  TAG_TOLERANCE_S,
  type Track,
  trackName,
} from './observations';

export function pickRows<Column extends Float64Array | Float32Array | Uint32Array | Uint8Array>(
  column: Column,
  rows: number[],
): Column {
  const picked = column.slice(0, rows.length);
  for (let place = 0; place < rows.length; place++) picked[place] = column[rows[place]];
  return picked as Column;
}

function thinTrack(track: Track, isWanted: Uint8Array): Track {
  const { epoch, phaseCycles, lossOfLock } = track;
  const firstPhase = phaseCycles.findIndex(Number.isFinite);
  const rows: number[] = [];
  for (let row = 0; row < epoch.length; row++) {
    if (isWanted[epoch[row]] || lossOfLock[row] & LOCK_LOST || row === firstPhase) rows.push(row);
  }
  return {
    ...trackName(track),
    epoch: pickRows(epoch, rows),
    codeM: pickRows(track.codeM, rows),
    phaseCycles: pickRows(phaseCycles, rows),
    lossOfLock: pickRows(lossOfLock, rows),
    ...(track.dopplerHz && { dopplerHz: pickRows(track.dopplerHz, rows) }),
    ...(track.strengthDbHz && { strengthDbHz: pickRows(track.strengthDbHz, rows) }),
  };
}

/**
 * Drops the measurements between some whole seconds. What tells of the receiver stays: every tag,
 * every loss of lock and each signal's first phase. So parts can be thinned before they are merged.
 */
export function thinObservations(
  observations: Observations,
  seconds: ReadonlySet<GpsTime>,
): Observations {
  const { origin, epochS, tracks } = observations;
  const isWanted = new Uint8Array(epochS.length);
  for (let epoch = 0; epoch < epochS.length; epoch++) {
    const secondS = Math.round(epochS[epoch]);
    const isOnSecond = Math.abs(epochS[epoch] - secondS) <= TAG_TOLERANCE_S;
    if (isOnSecond && seconds.has(origin + secondS)) isWanted[epoch] = 1;
  }
  if (!isWanted.includes(0)) return observations;
  return { origin, epochS, tracks: tracks.map((track) => thinTrack(track, isWanted)) };
}
