import type { TimeSpan } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  EpochThinner,
  mergeAndRelease,
  type SamplingGrid,
  sliceObservations,
} from '@groundshift/observations';
import type { PackedStation, StationData } from '@groundshift/stations';

/** A station's epochs within a span, and on `grid` if there is one. */
export function unpackWindow(
  { blocks, ...station }: PackedStation,
  span: TimeSpan,
  grid?: SamplingGrid,
): StationData {
  const thinner = new EpochThinner(grid?.intervalS ?? 0, grid?.offsetS);
  const parts = blocks.map((block) =>
    thinner.thin(sliceObservations(decodeEpochBlock(block), span)),
  );
  return { ...station, observations: mergeAndRelease(parts) };
}

/**
 * A reference that lacks a window's last epoch is left out of the whole window. The references then
 * stay the same throughout it, and so the loss of one cannot look like a step.
 */
export function reachesEnd(
  { observations }: StationData,
  span: TimeSpan,
  intervalS: number,
): boolean {
  const last = observations.origin + Math.round(observations.epochS.at(-1) ?? -Infinity);
  return last > span.end - 1 - intervalS;
}
