import { deflateSync, inflateSync } from 'node:zlib';
import type { AntennaCalibration } from '@groundshift/antennas';

const FORMAT_VERSION = 1;
const MODEL_COLUMNS = 16;

export interface PackedCalibration {
  model: string;
  bytes: Uint8Array;
}

/** What all spellings and radomes of one antenna share, to look its calibrations up by. */
export function antennaModel(antennaType: string): string {
  return antennaType.trim().toUpperCase().split(/\s/)[0].slice(0, MODEL_COLUMNS);
}

/** A version byte, then deflated JSON. */
export function packCalibration(calibration: AntennaCalibration): PackedCalibration {
  const packed = deflateSync(JSON.stringify(calibration), { level: 1 });
  return {
    model: antennaModel(calibration.type),
    bytes: Buffer.concat([Uint8Array.of(FORMAT_VERSION), packed]),
  };
}

export function unpackCalibration(bytes: Uint8Array): AntennaCalibration {
  if (bytes[0] !== FORMAT_VERSION) {
    throw new Error(`A stored calibration has format ${bytes[0]}, which needs a newer Groundshift`);
  }
  return JSON.parse(inflateSync(bytes.subarray(1)).toString()) as AntennaCalibration;
}
