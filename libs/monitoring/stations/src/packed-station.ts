import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  decodeEpochTags,
  mergeAndRelease,
  type Observations,
  sliceObservations,
  thinObservations,
} from '@groundshift/observations';
import type { StationData } from './station-data';

/** A station's data as it is stored, which is how it travels to a worker thread. */
export interface PackedStation extends Omit<StationData, 'observations'> {
  blocks: Uint8Array[];
}

/** The memory to hand to a thread instead of copying it. Small blocks share theirs, and are copied. */
export function movableBuffers(stations: PackedStation[]): ArrayBuffer[] {
  return stations
    .flatMap(({ blocks }) => blocks)
    .filter((block) => block.byteLength === block.buffer.byteLength)
    .map(({ buffer }) => buffer as ArrayBuffer);
}

/** When the station observed, without what: enough to choose the epochs to unpack. */
export function unpackTags({ blocks }: PackedStation, span: TimeSpan): Observations {
  return mergeAndRelease(blocks.map((block) => sliceObservations(decodeEpochTags(block), span)));
}

/**
 * Each block is thinned to the solver's epochs at once, so that a day at 1 Hz is never whole in memory.
 * It takes the blocks away from the station, for the same reason.
 */
export function unpackStation(
  { blocks, ...station }: PackedStation,
  span: TimeSpan,
  epochs: ReadonlySet<GpsTime>,
): StationData {
  const parts = blocks
    .splice(0)
    .map((block) => thinObservations(sliceObservations(decodeEpochBlock(block), span), epochs));
  return { ...station, observations: mergeAndRelease(parts) };
}
