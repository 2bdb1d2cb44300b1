import type { Track } from '@groundshift/observations';

/**
 * RINEX 2 has two codes for a band (P2 and C2) but one phase, Doppler and strength. These go with
 * the usual code, except at epochs that have only the other one: there the receiver can only have
 * tracked that signal. `usual` and `codeOnly` are one satellite's tracks in one band.
 */
export function assignSharedCarrier(usual: Track, codeOnly: Track): [Track | undefined, Track] {
  const moves: { from: number; to: number }[] = [];
  for (let from = 0, to = 0; from < usual.epoch.length; from++) {
    if (!Number.isNaN(usual.codeM[from])) continue;
    while (codeOnly.epoch[to] < usual.epoch[from]) to++;
    if (codeOnly.epoch[to] === usual.epoch[from]) moves.push({ from, to });
  }
  if (moves.length === 0) return [usual, codeOnly];

  const rows = codeOnly.epoch.length;
  const other = { ...codeOnly };
  if (usual.dopplerHz) other.dopplerHz = new Float64Array(rows).fill(NaN);
  if (usual.strengthDbHz) other.strengthDbHz = new Float32Array(rows).fill(NaN);
  const isMoved = new Uint8Array(usual.epoch.length);
  for (const { from, to } of moves) {
    isMoved[from] = 1;
    other.phaseCycles[to] = usual.phaseCycles[from];
    other.lossOfLock[to] = usual.lossOfLock[from];
    if (other.dopplerHz) other.dopplerHz[to] = usual.dopplerHz?.[from] ?? NaN;
    if (other.strengthDbHz) other.strengthDbHz[to] = usual.strengthDbHz?.[from] ?? NaN;
  }
  return [moves.length < usual.epoch.length ? withoutRows(usual, isMoved) : undefined, other];
}

function withoutRows(track: Track, isDropped: Uint8Array): Track {
  const isKept = (_value: number, row: number): boolean => isDropped[row] === 0;
  return {
    ...track,
    epoch: track.epoch.filter(isKept),
    codeM: track.codeM.filter(isKept),
    phaseCycles: track.phaseCycles.filter(isKept),
    lossOfLock: track.lossOfLock.filter(isKept),
    ...(track.dopplerHz && { dopplerHz: track.dopplerHz.filter(isKept) }),
    ...(track.strengthDbHz && { strengthDbHz: track.strengthDbHz.filter(isKept) }),
  };
}
