import { type Ecef, RADIANS_PER_DEGREE, toGeodetic } from '@groundshift/geodesy';

const MINUTE_STEPS = 100_000;

/** Whole degrees and decimal minutes, and the letter of the hemisphere. */
function angleFields(angleRad: number, degreeDigits: number, letters: string): string[] {
  const steps = Math.round((Math.abs(angleRad) / RADIANS_PER_DEGREE) * 60 * MINUTE_STEPS);
  const degrees = String(Math.floor(steps / (60 * MINUTE_STEPS))).padStart(degreeDigits, '0');
  const minutes = ((steps % (60 * MINUTE_STEPS)) / MINUTE_STEPS).toFixed(5).padStart(8, '0');
  return [degrees + minutes, letters[angleRad < 0 ? 1 : 0]];
}

/**
 * The NMEA sentence by which a client tells a caster where it is. It claims a plain fix from twelve
 * satellites, since casters ignore a position without one. The height is above the ellipsoid.
 */
export function ggaSentence(position: Ecef, now: Date): string {
  const { latitudeRad, longitudeRad, heightM } = toGeodetic(position);
  const fields = [
    'GPGGA',
    `${now.toISOString().slice(11, 19).replaceAll(':', '')}.00`,
    ...angleFields(latitudeRad, 2, 'NS'),
    ...angleFields(longitudeRad, 3, 'EW'),
    ...['1', '12', '1.0', heightM.toFixed(2), 'M', '0.00', 'M', '', ''],
  ].join();
  const checksum = Buffer.from(fields).reduce((sum, byte) => sum ^ byte);
  return `$${fields}*${checksum.toString(16).toUpperCase().padStart(2, '0')}`;
}
