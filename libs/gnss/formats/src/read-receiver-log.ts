import { alignAntennaType } from '@groundshift/antennas';
import { InputError } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import { type LogCounts, ReceiverLogDecoder } from '@groundshift/receiver-logs';
import type { ByteStream } from './containers/byte-stream';
import type { InputItem } from './input-item';

/** Each false header costs a checksum of up to 8 KiB, so a file of nothing else is given up. */
const MOST_SURPLUS_BAD_CHECKSUMS = 20_000;
const CHUNK_BYTES = 2 ** 16;

function observationsItem(file: string, { header, observations }: ObservationPiece): InputItem {
  const antenna = header.antennaType && { antennaType: alignAntennaType(header.antennaType) };
  return { file, type: 'observations', piece: { header: { ...header, ...antenna }, observations } };
}

function refuseNoise({ frames, badChecksums }: LogCounts): void {
  if (badChecksums - frames <= MOST_SURPLUS_BAD_CHECKSUMS) return;
  const reason = `${badChecksums} frames have a wrong checksum and only ${frames} a right one, so the rest is not read. Check the receiver's connection.`;
  throw new InputError('bad-checksum', reason);
}

function faultOf({ undatedFrames, messages }: LogCounts, hasData: boolean): InputError | undefined {
  if (undatedFrames > 0) {
    const reason = `RTCM has no week, and no ephemeris tells it for ${undatedFrames} messages of observations. Put the date in the file's name (2021-03-04), or give it with --date.`;
    return new InputError('no-week', reason);
  }
  if (hasData) return undefined;
  const reason = `The log holds no usable measurements or ephemerides, only ${[...messages.keys()].join(', ')}. Have the receiver send RTCM MSM4 to MSM7, or RXM-RAWX and RXM-SFRBX.`;
  return new InputError('no-measurements', reason);
}

/** Reads a log of RTCM 3 or UBX frames. */
export async function* readReceiverLog(
  file: string,
  content: ByteStream,
  approximateTime?: GpsTime,
): AsyncGenerator<InputItem> {
  const decoder = new ReceiverLogDecoder({ fileName: file, approximateTime });
  let failure: InputError | undefined;
  let hasPieces = false;
  try {
    for (let chunk; (chunk = await content.next(CHUNK_BYTES));) {
      decoder.push(chunk);
      for (const piece of decoder.takeFullPieces()) {
        hasPieces = true;
        yield observationsItem(file, piece);
      }
      refuseNoise(decoder.counts);
    }
  } catch (error) {
    // Frames have checksums of their own, so those before a container's fault stand.
    if (!(error instanceof InputError)) throw error;
    failure = error;
  }
  decoder.end();
  const { pieces, ephemerides } = decoder.take();
  for (const piece of pieces) yield observationsItem(file, piece);
  if (ephemerides.length > 0) yield { file, type: 'orbits', orbits: { ephemerides, precise: [] } };
  for (const warning of decoder.warnings()) yield { file, type: 'warning', warning };
  failure ??= faultOf(decoder.counts, hasPieces || pieces.length + ephemerides.length > 0);
  if (failure) throw failure;
}
