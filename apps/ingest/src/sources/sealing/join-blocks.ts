import { isDeepStrictEqual } from 'node:util';
import { DAY_S } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  mergeObservations,
  type StationHeader,
  type EpochBlock,
  sessionBlocks,
} from '@groundshift/observations';

type Piece = Pick<EpochBlock, 'header' | 'bytes'>;

/** The position is only for recognising the station, and a receiver may keep refining it. */
export function onlyAddsTo(earlier: StationHeader, later: StationHeader): boolean {
  return (['receiverType', 'antennaType', 'eccentricityM'] as const).every(
    (field) => earlier[field] === undefined || isDeepStrictEqual(earlier[field], later[field]),
  );
}

/**
 * Joins a stream's pieces, given in order, into one block for each header. A receiver describes
 * itself only now and then, so what it says later holds for the pieces before, too.
 */
export function joinBlocks(pieces: Piece[]): EpochBlock[] {
  const runs: { header: StationHeader; encoded: Uint8Array[] }[] = [];
  for (const piece of pieces) {
    const run = runs.at(-1);
    const header = { ...run?.header, ...piece.header };
    if (run && onlyAddsTo(run.header, header)) {
      run.header = header;
      run.encoded.push(piece.bytes);
    } else {
      runs.push({ header, encoded: [piece.bytes] });
    }
  }
  return runs.flatMap(({ header, encoded }) =>
    sessionBlocks(
      { header, observations: mergeObservations(encoded.map(decodeEpochBlock)) },
      DAY_S,
    ),
  );
}
