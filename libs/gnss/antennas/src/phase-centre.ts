import { RADIANS_PER_DEGREE, type Enu } from '@groundshift/geodesy';
import { frequencyHz, type GnssSystem } from '@groundshift/observations';
import type { AntennaCalibration, FrequencyCalibration } from './calibration';

/** One band of a mounted antenna, as the kernels evaluate it. */
export interface PhaseCentre {
  /** Of the turn of its north mark. */
  turnSine: number;
  turnCosine: number;
  offsetM: Enu;
  firstZenithDeg: number;
  zenithStepDeg: number;
  /** By zenith angle: one row, or one for each azimuth from 0 to 360° inclusive. */
  variationsM: number[][];
}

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

export function phaseCentreModel(
  { azimuthDeg = 0, firstZenithDeg, zenithStepDeg }: AntennaCalibration,
  { offsetM, variationM, azimuthVariationM }: FrequencyCalibration,
): PhaseCentre {
  return {
    turnSine: Math.sin(azimuthDeg * RADIANS_PER_DEGREE),
    turnCosine: Math.cos(azimuthDeg * RADIANS_PER_DEGREE),
    offsetM,
    firstZenithDeg,
    zenithStepDeg,
    variationsM: azimuthVariationM?.length ? azimuthVariationM : [variationM],
  };
}
