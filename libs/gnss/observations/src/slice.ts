import { spanAround, type TimeSpan } from '@groundshift/geodesy';
import { bisectLeft } from 'd3-array';
import { TAG_TOLERANCE_S, type Observations, type Track, trackName } from './observations';

function sliceTrack(track: Track, firstEpoch: number, endEpoch: number): Track | undefined {
  const first = bisectLeft(track.epoch, firstEpoch);
  const end = bisectLeft(track.epoch, endEpoch);
  if (first === end) return undefined;
  const epoch = track.epoch.slice(first, end);
  for (let row = 0; row < epoch.length; row++) epoch[row] -= firstEpoch;
  return {
    ...trackName(track),
    epoch,
    codeM: track.codeM.subarray(first, end),
    phaseCycles: track.phaseCycles.subarray(first, end),
    lossOfLock: track.lossOfLock.subarray(first, end),
    ...(track.dopplerHz && { dopplerHz: track.dopplerHz.subarray(first, end) }),
    ...(track.strengthDbHz && { strengthDbHz: track.strengthDbHz.subarray(first, end) }),
  };
}

/** The epochs from index `first` up to but excluding `end`. The columns are views, not copies. */
export function sliceEpochs(observations: Observations, first: number, end: number): Observations {
  if (first === 0 && end === observations.epochS.length) return observations;
  return {
    origin: observations.origin,
    epochS: observations.epochS.subarray(first, end),
    tracks: observations.tracks.flatMap((track) => sliceTrack(track, first, end) ?? []),
  };
}

function firstEpochFrom({ origin, epochS }: Observations, time: number): number {
  return bisectLeft(epochS, time - origin - TAG_TOLERANCE_S);
}

/** The epochs of a span, where a tag just short of a bound (23:59:59.99) counts as on it. */
export function sliceObservations(observations: Observations, span: TimeSpan): Observations {
  const first = firstEpochFrom(observations, span.start);
  return sliceEpochs(observations, first, Math.max(first, firstEpochFrom(observations, span.end)));
}

/** Cuts at every multiple of `lengthS`, as `sliceObservations` would, leaving out empty spans. */
export function splitObservations(
  observations: Observations,
  lengthS: number,
): { span: TimeSpan; observations: Observations }[] {
  const { origin, epochS } = observations;
  const parts = [];
  for (let first = 0; first < epochS.length;) {
    let span = spanAround(origin + epochS[first], lengthS);
    if (firstEpochFrom(observations, span.end) <= first) span = spanAround(span.end, lengthS);
    const end = Math.max(first + 1, firstEpochFrom(observations, span.end));
    parts.push({ span, observations: sliceEpochs(observations, first, end) });
    first = end;
  }
  return parts;
}
