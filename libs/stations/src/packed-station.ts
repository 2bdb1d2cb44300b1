import type { TimeSpan } from '@groundshift/geodesy';
import type { StationData } from '@groundshift/mixed-mode';
import {
  decodeEpochBlock,
  mergeAndRelease,
  type Observations,
  sliceObservations,
} from '@groundshift/observations';

/** A station's data as it is stored, which is how it travels to a worker thread. */
export interface PackedStation extends Omit<StationData, 'observations'> {
  blocks: Uint8Array[];
}

export function unpackObservations(blocks: Uint8Array[], span: TimeSpan): Observations {
  return mergeAndRelease(blocks.map((block) => sliceObservations(decodeEpochBlock(block), span)));
}

export function unpackStation({ blocks, ...station }: PackedStation, span: TimeSpan): StationData {
  return { ...station, observations: unpackObservations(blocks, span) };
}
