import type { GpsTime } from '@groundshift/geodesy';
import {
  type ObservationPiece,
  type SamplingGrid,
  type StationHeader,
  TAG_TOLERANCE_S,
} from '../observations';
import { samplingGrid } from '../sampling-grid';
import { splitObservations } from '../slice';
import { encodeEpochBlock } from './epoch-block';

/** The header that some observations came under, and their first and last epoch. */
export interface HeaderSpan {
  header: StationHeader;
  first: GpsTime;
  last: GpsTime;
}

/** Encoded observations, with what is needed to find them again. */
export interface EpochBlock extends HeaderSpan {
  epochs: number;
  grid?: SamplingGrid;
  bytes: Uint8Array;
}

/** 23:59:59.998 is the next day's first epoch. */
function nominalTime(tag: GpsTime): GpsTime {
  return Math.abs(tag - Math.round(tag)) <= TAG_TOLERANCE_S ? Math.round(tag) : tag;
}

/** One block for each session that a piece touches, so that a solution decodes only its own data. */
export function sessionBlocks(
  { header, observations }: ObservationPiece,
  sessionS: number,
): EpochBlock[] {
  return splitObservations(observations, sessionS).map(({ observations: part }) => ({
    header,
    first: nominalTime(part.origin + part.epochS[0]),
    last: nominalTime(part.origin + part.epochS[part.epochS.length - 1]),
    epochs: part.epochS.length,
    grid: samplingGrid(part),
    bytes: encodeEpochBlock(part),
  }));
}
