import type { ObservationPiece } from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { RtcmEncoder, type RtcmEncoderOptions } from '@groundshift/receiver-logs';

/** The station, then the ephemerides, then the epochs. */
export function rtcmLog(
  { header, observations }: ObservationPiece,
  ephemerides: Ephemeris[] = [],
  options: RtcmEncoderOptions = {},
) {
  const encoder = new RtcmEncoder(options);
  return Buffer.concat([
    encoder.station(header),
    ...ephemerides.map((ephemeris) => encoder.ephemeris(ephemeris)),
    ...[...encoder.epochs(observations)].map(({ bytes }) => bytes),
  ]);
}
