import { deflateSync, inflateSync } from 'node:zlib';
import { antennaModel } from './antenna-type';
import type { AntennaCalibration } from './calibration';

const FORMAT_VERSION = 1;

export interface PackedCalibration {
  model: string;
  bytes: Uint8Array;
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
