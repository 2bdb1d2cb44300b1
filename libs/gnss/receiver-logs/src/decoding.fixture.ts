import { mergeObservations } from '@groundshift/observations';
import { ReceiverLogDecoder, type ReceiverLogOptions } from './receiver-log-decoder';

/** Decodes a whole log, taking what is ready after each chunk. */
export function decode(chunks: Uint8Array[], options: ReceiverLogOptions = {}) {
  const decoder = new ReceiverLogDecoder(options);
  const takes = chunks.map((chunk) => {
    decoder.push(chunk);
    return decoder.take();
  });
  decoder.end();
  takes.push(decoder.take());
  const pieces = takes.flatMap((take) => take.pieces);
  const observations = mergeObservations(pieces.map((piece) => piece.observations));
  return {
    pieces,
    observations,
    times: [...observations.epochS].map((second) => observations.origin + second),
    ephemerides: takes.flatMap((take) => take.ephemerides),
    counts: decoder.counts,
    warnings: decoder.warnings(),
    codes: decoder.warnings().map(({ code }) => code),
  };
}
