import type { GpsTime } from '@groundshift/geodesy';
import {
  mergeObservations,
  type ObservationPiece,
  type Observations,
  TAG_TOLERANCE_S,
} from '@groundshift/observations';

export const firstTime = ({ origin, epochS }: Observations): GpsTime => origin + epochS[0];
export const lastTime = ({ origin, epochS }: Observations): GpsTime =>
  origin + epochS[epochS.length - 1];

/**
 * Puts one station's pieces in time order, with each epoch once. `starts` are their first times
 * from an earlier reading, so that a piece is held only until no later one can come before its end.
 */
export async function* inTimeOrder(
  pieces: AsyncIterable<ObservationPiece>,
  starts: GpsTime[],
): AsyncGenerator<ObservationPiece> {
  const earliestFrom = [...starts, Infinity];
  for (let at = starts.length - 1; at >= 0; at--) {
    earliestFrom[at] = Math.min(starts[at], earliestFrom[at + 1]);
  }
  let held: ObservationPiece[] = [];
  let heldUntil = -Infinity;
  let count = 0;
  for await (const piece of pieces) {
    held.push(piece);
    heldUntil = Math.max(heldUntil, lastTime(piece.observations));
    if (heldUntil >= earliestFrom[++count]) continue;
    yield* mergeOverlaps(held);
    held = [];
  }
  yield* mergeOverlaps(held);
}

/** Pieces that overlap become one, under the header of the first. */
function* mergeOverlaps(pieces: ObservationPiece[]): Generator<ObservationPiece> {
  const sorted = pieces.toSorted((a, b) => firstTime(a.observations) - firstTime(b.observations));
  for (let next = 0; next < sorted.length;) {
    const { header, observations } = sorted[next++];
    const parts = [observations];
    let end = lastTime(observations);
    while (next < sorted.length && firstTime(sorted[next].observations) < end + TAG_TOLERANCE_S) {
      parts.push(sorted[next].observations);
      end = Math.max(end, lastTime(sorted[next++].observations));
    }
    yield { header, observations: mergeObservations(parts) };
  }
}
