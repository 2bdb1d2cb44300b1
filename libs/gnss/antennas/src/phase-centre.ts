import { RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import { frequencyHz, type GnssSystem } from '@groundshift/observations';
import type { AntennaCalibration, FrequencyCalibration } from './calibration';

/** What the antenna adds to a range from its reference point, for a unit vector to the satellite. */
export type PhaseCentreModel = (east: number, north: number, up: number) => number;

function carrierHz({ frequency }: FrequencyCalibration): number {
  return frequencyHz(frequency[0] as GnssSystem, frequency.slice(-1), 0) ?? Infinity;
}

/** The band's own calibration, or else that of the nearest carrier, GPS first. GLONASS's are their centres. */
export function frequencyCalibration(
  { frequencies }: AntennaCalibration,
  system: GnssSystem,
  band: string,
): { calibration?: FrequencyCalibration; sameCarrier: boolean } {
  const wantedHz = frequencyHz(system, band, 0) ?? 0;
  const distance = (one: FrequencyCalibration): number => Math.abs(carrierHz(one) - wantedHz);
  const rank = (one: FrequencyCalibration): number => ['G', system].indexOf(one.frequency[0]);
  const calibration = frequencies
    .filter((one) => Number.isFinite(distance(one)))
    .sort((a, b) => distance(a) - distance(b) || rank(b) - rank(a))
    .at(0);
  return { calibration, sameCarrier: calibration !== undefined && distance(calibration) === 0 };
}

function interpolate(values: number[], place: number): number {
  const clamped = Math.max(0, Math.min(place, values.length - 1));
  const below = Math.floor(clamped);
  return values[below] + (clamped - below) * ((values[below + 1] ?? 0) - values[below]);
}

/** ANTEX's convention: the offset shortens the range by its projection, and the variation adds. */
export function phaseCentreModel(
  antenna: AntennaCalibration,
  { offsetM, variationM, azimuthVariationM: rows }: FrequencyCalibration,
): PhaseCentreModel {
  const turnRad = (antenna.azimuthDeg ?? 0) * RADIANS_PER_DEGREE;
  const [sine, cosine] = [Math.sin(turnRad), Math.cos(turnRad)];
  return (trueEast, trueNorth, up) => {
    // The same direction along the antenna's own axes.
    const east = trueEast * cosine - trueNorth * sine;
    const north = trueEast * sine + trueNorth * cosine;
    const offset = -(offsetM[0] * east + offsetM[1] * north + offsetM[2] * up);
    const zenithDeg = Math.acos(Math.min(1, up)) / RADIANS_PER_DEGREE;
    const zenith = (zenithDeg - antenna.firstZenithDeg) / antenna.zenithStepDeg;
    if (!rows) return variationM.length ? offset + interpolate(variationM, zenith) : offset;
    const azimuth = ((Math.atan2(east, north) / (2 * Math.PI) + 1) % 1) * (rows.length - 1);
    const row = Math.floor(azimuth);
    const before = interpolate(rows[row], zenith);
    return offset + before + (azimuth - row) * (interpolate(rows[row + 1], zenith) - before);
  };
}
