import type { AntennaCalibration } from '@groundshift/antennas';
import { type Enu, RADIANS_PER_DEGREE } from '@groundshift/geodesy';

export const ANTENNA_MODELS = ['ideal', 'choke-ring', 'patch'] as const;
export type AntennaModel = (typeof ANTENNA_MODELS)[number];

/** An antenna's phase centre in one band. */
export interface PhasePattern {
  offsetM: Enu;
  /** The variation at 45° from the zenith, where it is greatest. */
  variationM: number;
}

const POINT: PhasePattern = { offsetM: [0, 0, 0], variationM: 0 };

/** Invented antennas with patterns of a realistic size. */
const ANTENNAS: Record<AntennaModel, { name: string; upper: PhasePattern; lower: PhasePattern }> = {
  ideal: { name: 'SIM_IDEAL', upper: POINT, lower: POINT },
  'choke-ring': {
    name: 'SIM_CHOKE_RING',
    upper: { offsetM: [-0.0005, 0.001, 0.091], variationM: -0.009 },
    lower: { offsetM: [0.0002, -0.0004, 0.12], variationM: -0.006 },
  },
  patch: {
    name: 'SIM_PATCH',
    upper: { offsetM: [0.002, -0.003, 0.018], variationM: 0.003 },
    lower: { offsetM: [-0.0015, 0.002, 0.012], variationM: 0.004 },
  },
};

const ZENITH_STEP_DEG = 5;
const UPPER_BAND_FREQUENCIES = ['G01', 'E01', 'C01', 'C02', 'J01'];
// prettier-ignore
const LOWER_BAND_FREQUENCIES = [
  'G02', 'G05', 'E05', 'E06', 'E07', 'E08', 'C05', 'C06', 'C07', 'C08', 'J02', 'J05', 'J06',
];

/** As in RINEX and ANTEX: 16 columns of model, then the radome. */
export function antennaType(model: AntennaModel): string {
  return `${ANTENNAS[model].name.padEnd(16)}NONE`;
}

export function phasePattern(model: AntennaModel, upperBand: boolean): PhasePattern {
  return upperBand ? ANTENNAS[model].upper : ANTENNAS[model].lower;
}

function variationM(pattern: PhasePattern, sineOfElevation: number): number {
  const squared = sineOfElevation * sineOfElevation;
  return 4 * pattern.variationM * squared * (1 - squared);
}

/** What the antenna adds to the range from its reference point, for a local unit direction. */
export function antennaDelayM(
  pattern: PhasePattern,
  east: number,
  north: number,
  up: number,
): number {
  const { offsetM } = pattern;
  return variationM(pattern, up) - (offsetM[0] * east + offsetM[1] * north + offsetM[2] * up);
}

export function calibrationOf(model: AntennaModel): AntennaCalibration {
  const band = (frequencies: string[], pattern: PhasePattern): AntennaCalibration['frequencies'] =>
    frequencies.map((frequency) => ({
      frequency,
      offsetM: pattern.offsetM,
      variationM: Array.from({ length: 90 / ZENITH_STEP_DEG + 1 }, (_, step) =>
        variationM(pattern, Math.cos(step * ZENITH_STEP_DEG * RADIANS_PER_DEGREE)),
      ),
    }));
  return {
    type: antennaType(model),
    firstZenithDeg: 0,
    zenithStepDeg: ZENITH_STEP_DEG,
    frequencies: [
      ...band(UPPER_BAND_FREQUENCIES, ANTENNAS[model].upper),
      ...band(LOWER_BAND_FREQUENCIES, ANTENNAS[model].lower),
    ],
  };
}
