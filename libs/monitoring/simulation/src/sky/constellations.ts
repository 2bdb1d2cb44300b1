import { type GpsTime, RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import type { SatelliteId, SolvedSystem } from '@groundshift/observations';
import { type Key, normal, signedUniform, subkey, uniform } from '../random/keyed-random';

/** Each system's own values, from its interface specification. */
export const SYSTEM_CONSTANTS = {
  G: { gravityM3PerS2: 3.986005e14, earthRateRadPerS: 7.2921151467e-5 },
  R: { gravityM3PerS2: 3.986004418e14, earthRateRadPerS: 7.292115e-5 },
  J: { gravityM3PerS2: 3.986005e14, earthRateRadPerS: 7.2921151467e-5 },
  E: { gravityM3PerS2: 3.986004418e14, earthRateRadPerS: 7.2921151467e-5 },
  C: { gravityM3PerS2: 3.986004418e14, earthRateRadPerS: 7.292115e-5 },
} satisfies Record<SolvedSystem, unknown>;

/** A satellite's true motion and clock: a precessing ellipse with twice-per-orbit ripples. */
export interface Satellite {
  id: SatelliteId;
  system: SolvedSystem;
  geostationary: boolean;
  /** Only GLONASS has one. */
  frequencyNumber?: number;
  /** When the angles and the clock bias hold. */
  epoch: GpsTime;
  semiMajorAxisM: number;
  eccentricity: number;
  inclinationRad: number;
  /** East of Greenwich. */
  nodeLongitudeRad: number;
  nodeRateRadPerS: number;
  perigeeRad: number;
  meanAnomalyRad: number;
  meanMotionRadPerS: number;
  /** Coefficients of the cosine and the sine of twice the argument of latitude. */
  alongRippleRad: [number, number];
  radialRippleM: [number, number];
  tiltRippleRad: [number, number];
  clockBiasS: number;
  clockDriftSPerS: number;
  groupDelayS: number;
}

/** A nominal place in a constellation. */
interface Slot {
  number: number;
  semiMajorAxisM: number;
  eccentricity: number;
  inclinationDeg: number;
  nodeLongitudeDeg: number;
  /** The mean argument of latitude. */
  phaseDeg: number;
  perigeeDeg?: number;
}

const GEOSYNCHRONOUS_RADIUS_M = 42_164_170;
const OBLATENESS_J2 = 1.08263e-3;
const EARTH_RADIUS_M = 6_378_137;
/** Geostationary satellites keep within this of the equator. */
const GEOSTATIONARY_INCLINATION_DEG = 1.2;

/** Of R01 to R24. Satellites on opposite sides of the Earth share a frequency. */
// prettier-ignore
const GLONASS_FREQUENCY_NUMBERS = [
  1, -4, 5, 6, 1, -4, 5, 6, -2, -7, 0, -1, -2, -7, 0, -1, 4, -3, 3, 2, 4, -3, 3, 2,
];

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Satellites dealt in turn to evenly spaced planes, and spaced evenly in each. */
function walker(
  numbers: number[],
  planes: number,
  shape: Pick<Slot, 'semiMajorAxisM' | 'eccentricity' | 'inclinationDeg'>,
  firstNodeDeg: number,
): Slot[] {
  return numbers.map((number, index) => {
    const plane = index % planes;
    const inPlane = Math.ceil((numbers.length - plane) / planes);
    const phaseDeg = 360 * (Math.floor(index / planes) / inPlane + plane / numbers.length);
    return { ...shape, number, nodeLongitudeDeg: firstNodeDeg + (360 * plane) / planes, phaseDeg };
  });
}

/** Geosynchronous satellites that follow one another along one ground track. */
function groundTrack(
  numbers: number[],
  longitudeDeg: number,
  shape: Pick<Slot, 'eccentricity' | 'inclinationDeg' | 'perigeeDeg'>,
): Slot[] {
  return numbers.map((number, index) => {
    const phaseDeg = 37 * numbers[0] + (360 * index) / numbers.length;
    const semiMajorAxisM = GEOSYNCHRONOUS_RADIUS_M;
    return {
      ...shape,
      number,
      semiMajorAxisM,
      nodeLongitudeDeg: longitudeDeg - phaseDeg,
      phaseDeg,
    };
  });
}

const parked = (number: number, longitudeDeg: number, inclinationDeg: number): Slot[] =>
  groundTrack([number], longitudeDeg, { eccentricity: 0.0005, inclinationDeg });

const BEIDOU_GEOSTATIONARY_LONGITUDES_DEG = {
  1: 144.5,
  2: 84,
  3: 110.5,
  4: 160,
  5: 58.75,
  59: 140,
};

const SLOTS: Record<SolvedSystem, Slot[]> = {
  G: walker(
    range(1, 31),
    6,
    { semiMajorAxisM: 26_560_000, eccentricity: 0.01, inclinationDeg: 55 },
    10,
  ),
  R: walker(
    range(0, 23).map((index) => 1 + 8 * (index % 3) + Math.floor(index / 3)),
    3,
    { semiMajorAxisM: 25_508_000, eccentricity: 0.0005, inclinationDeg: 64.8 },
    25,
  ),
  E: walker(
    [...range(1, 13), 15, 19, 21, ...range(24, 27), 30, 31, 33, 36],
    3,
    { semiMajorAxisM: 29_600_000, eccentricity: 0.0003, inclinationDeg: 56 },
    47,
  ),
  C: [
    ...Object.entries(BEIDOU_GEOSTATIONARY_LONGITUDES_DEG).flatMap(([number, longitudeDeg]) =>
      parked(Number(number), longitudeDeg, GEOSTATIONARY_INCLINATION_DEG),
    ),
    ...groundTrack([6, 7, 8], 95, { eccentricity: 0.006, inclinationDeg: 55 }),
    ...groundTrack([38, 39, 40], 118, { eccentricity: 0.002, inclinationDeg: 55 }),
    ...walker(
      [...range(19, 30), ...range(32, 37), ...range(41, 46)],
      3,
      { semiMajorAxisM: 27_906_100, eccentricity: 0.0007, inclinationDeg: 55 },
      88,
    ),
  ],
  J: [
    ...groundTrack([2, 3, 4], 139, { eccentricity: 0.075, inclinationDeg: 41, perigeeDeg: 270 }),
    ...parked(7, 127, 0.05),
  ],
};

function launch(system: SolvedSystem, slot: Slot, epoch: GpsTime, skyKey: Key): Satellite {
  const id = system + String(slot.number).padStart(2, '0');
  const key = subkey(skyKey, id);
  const { gravityM3PerS2, earthRateRadPerS } = SYSTEM_CONSTANTS[system];
  const { semiMajorAxisM } = slot;
  const synchronous = semiMajorAxisM === GEOSYNCHRONOUS_RADIUS_M;
  const geostationary = slot.inclinationDeg <= GEOSTATIONARY_INCLINATION_DEG;
  // Station keeping cancels a geostationary satellite's perturbations.
  const perturbed = geostationary ? 0 : 1;
  const inclinationRad =
    (slot.inclinationDeg + perturbed * signedUniform(key, 0)) * RADIANS_PER_DEGREE;
  const keplerRadPerS = Math.sqrt(gravityM3PerS2 / semiMajorAxisM ** 3);
  const oblateness = perturbed * OBLATENESS_J2 * (EARTH_RADIUS_M / semiMajorAxisM) ** 2;
  const nodeRateRadPerS = -1.5 * oblateness * keplerRadPerS * Math.cos(inclinationRad);
  const perigeeRad = (slot.perigeeDeg ?? 360 * uniform(key, 1)) * RADIANS_PER_DEGREE;
  const phaseDeg = slot.phaseDeg + (synchronous ? 0 : 8 * signedUniform(key, 2));
  const ripple = (size: number, index: number): [number, number] => [
    perturbed * size * signedUniform(key, index),
    perturbed * size * signedUniform(key, index + 1),
  ];
  const satellite: Satellite = {
    id,
    system,
    geostationary,
    epoch,
    semiMajorAxisM,
    eccentricity: slot.eccentricity * (synchronous ? 1 : 0.2 + 1.6 * uniform(key, 3)),
    inclinationRad,
    nodeLongitudeRad: slot.nodeLongitudeDeg * RADIANS_PER_DEGREE,
    nodeRateRadPerS,
    perigeeRad,
    meanAnomalyRad: phaseDeg * RADIANS_PER_DEGREE - perigeeRad,
    meanMotionRadPerS: synchronous
      ? earthRateRadPerS - nodeRateRadPerS
      : keplerRadPerS * (1 + oblateness / 2),
    alongRippleRad: ripple(8e-6, 4),
    radialRippleM: ripple(250, 6),
    tiltRippleRad: ripple(2e-7, 8),
    clockBiasS: 4e-4 * signedUniform(key, 10),
    clockDriftSPerS: 8e-13 * signedUniform(key, 11),
    groupDelayS: 5e-9 * normal(key, 12),
  };
  return system === 'R' ? asGlonass(satellite, oblateness, keplerRadPerS) : satellite;
}

/**
 * GLONASS broadcasts a position and a velocity, from which receivers follow the Earth's attraction.
 * So its ripples and its speed are those that the oblateness gives a near circle, to first order.
 */
function asGlonass(satellite: Satellite, oblateness: number, keplerRadPerS: number): Satellite {
  const { id, inclinationRad, semiMajorAxisM, nodeRateRadPerS } = satellite;
  const squaredSine = Math.sin(inclinationRad) ** 2;
  const inPlaneRadPerS = keplerRadPerS * (1 + 0.75 * oblateness * (1 - 1.5 * squaredSine));
  return {
    ...satellite,
    frequencyNumber: GLONASS_FREQUENCY_NUMBERS[Number(id.slice(1)) - 1],
    meanMotionRadPerS: inPlaneRadPerS - nodeRateRadPerS * Math.cos(inclinationRad),
    alongRippleRad: [0, (oblateness * squaredSine) / 8],
    radialRippleM: [(oblateness * squaredSine * semiMajorAxisM) / 4, 0],
    tiltRippleRad: [0, 0],
    groupDelayS: 0,
  };
}

/** The full constellations of the 2020s whatever the date, sorted by id. */
export function constellations(systems: SolvedSystem[], epoch: GpsTime, key: Key): Satellite[] {
  return [...new Set(systems)]
    .flatMap((system) => SLOTS[system].map((slot) => launch(system, slot, epoch, key)))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
}
