import { RADIANS_PER_DEGREE } from './constants';
import type { Geodetic } from './coordinates';
import { dayOfYear, type GpsTime } from './gps-time';

type Coefficients = readonly [number, number, number];

// Niell (1996), tables 3 and 4: a, b and c at latitudes 15°, 30°, 45°, 60° and 75°.
const HYDROSTATIC_MEAN: Coefficients[] = [
  [1.2769934e-3, 2.9153695e-3, 62.610505e-3],
  [1.268323e-3, 2.9152299e-3, 62.837393e-3],
  [1.2465397e-3, 2.9288445e-3, 63.721774e-3],
  [1.2196049e-3, 2.9022565e-3, 63.824265e-3],
  [1.2045996e-3, 2.9024912e-3, 64.258455e-3],
];
const HYDROSTATIC_AMPLITUDE: Coefficients[] = [
  [0, 0, 0],
  [1.2709626e-5, 2.1414979e-5, 9.01284e-5],
  [2.6523662e-5, 3.0160779e-5, 4.3497037e-5],
  [3.4000452e-5, 7.2562722e-5, 84.795348e-5],
  [4.1202191e-5, 11.723375e-5, 170.37206e-5],
];
const WET: Coefficients[] = [
  [5.8021897e-4, 1.4275268e-3, 4.3472961e-2],
  [5.6794847e-4, 1.5138625e-3, 4.672951e-2],
  [5.8118019e-4, 1.4572752e-3, 4.3908931e-2],
  [5.9727542e-4, 1.5007428e-3, 4.4626982e-2],
  [6.1641693e-4, 1.7599082e-3, 5.4736038e-2],
];
const PER_KILOMETRE_OF_HEIGHT: Coefficients = [2.53e-5, 5.49e-3, 1.14e-3];
const COLDEST_NORTHERN_DAY = 28;

// The atmosphere of RTCA DO-229, appendix A.4.2.4, at sea level and the same latitudes: the temperature
// in K, the vapour pressure in hPa, the temperature's lapse in K/m, and the vapour's lapse exponent.
const CLIMATE_MEAN = [
  [299.65, 26.31, 6.3e-3, 2.77],
  [294.15, 21.79, 6.05e-3, 3.15],
  [283.15, 11.66, 5.58e-3, 2.57],
  [272.15, 6.78, 5.39e-3, 1.81],
  [263.65, 4.11, 4.53e-3, 1.55],
];
const CLIMATE_AMPLITUDE = [
  [0, 0, 0, 0],
  [7, 8.85, 0.25e-3, 0.33],
  [11, 7.24, 0.32e-3, 0.46],
  [15, 5.36, 0.81e-3, 0.74],
  [14.5, 3.39, 0.62e-3, 0.3],
];
const WET_REFRACTIVITY_K2_PER_HPA = 0.382;
const DRY_AIR_J_PER_KG_K = 287.054;
const SURFACE_GRAVITY_M_PER_S2 = 9.80665;
const COLUMN_GRAVITY_M_PER_S2 = 9.784;
/** The standard atmosphere's formula ends near 44 km; rough first positions may lie anywhere. */
const HIGHEST_STATION_M = 9000;
const LOWEST_STATION_M = -1000;

function atLatitude(table: (readonly number[])[], latitudeRad: number): number[] {
  const place = Math.max(0, Math.min(4, Math.abs(latitudeRad) / RADIANS_PER_DEGREE / 15 - 1));
  const [low, high] = [table[Math.floor(place)], table[Math.ceil(place)]];
  return low.map((value, term) => value + (place % 1) * (high[term] - value));
}

/** The coefficients of Marini's continued fraction, and its value in the zenith. */
interface Mapping {
  a: number;
  b: number;
  c: number;
  zenith: number;
}

function mappingOf([a, b, c]: readonly number[]): Mapping {
  return { a, b, c, zenith: 1 + a / (1 + b / (1 + c)) };
}

/** Saastamoinen's hydrostatic delay at the standard atmosphere's pressure. */
function zenithHydrostaticM(latitudeRad: number, heightM: number): number {
  const pressureHpa = 1013.25 * (1 - 2.2557e-5 * heightM) ** 5.2568;
  return (0.0022768 * pressureHpa) / (1 - 0.00266 * Math.cos(2 * latitudeRad) - 2.8e-7 * heightM);
}

function zenithWetM([kelvin, vapourHpa, lapse, exponent]: number[], heightM: number): number {
  const lapseGravity = DRY_AIR_J_PER_KG_K * lapse;
  const atSeaLevelM =
    (WET_REFRACTIVITY_K2_PER_HPA * DRY_AIR_J_PER_KG_K * vapourHpa) /
    (kelvin * (COLUMN_GRAVITY_M_PER_S2 * (exponent + 1) - lapseGravity));
  const power = ((exponent + 1) * SURFACE_GRAVITY_M_PER_S2) / lapseGravity - 1;
  return atSeaLevelM * (1 - (lapse * heightM) / kelvin) ** power;
}

/** The standard troposphere over a station at a time of year, with Niell's mapping functions. A kernel evaluates it. */
export class Troposphere {
  /** The change of the zenith delay for each metre of height. */
  readonly zenithLapse: number;
  readonly zenithWetM: number;
  readonly hydrostaticM: number;
  readonly heightKm: number;
  readonly hydrostatic: Mapping;
  readonly wet: Mapping;
  readonly perKilometre = mappingOf(PER_KILOMETRE_OF_HEIGHT);

  constructor(place: Geodetic, time: GpsTime) {
    const { latitudeRad } = place;
    const heightM = Math.max(LOWEST_STATION_M, Math.min(place.heightM, HIGHEST_STATION_M));
    const winter =
      (latitudeRad < 0 ? -1 : 1) *
      Math.cos((2 * Math.PI * (dayOfYear(time) - COLDEST_NORTHERN_DAY)) / 365.25);
    const inSeason = (means: (readonly number[])[], amplitudes: typeof means): number[] => {
      const amplitude = atLatitude(amplitudes, latitudeRad);
      return atLatitude(means, latitudeRad).map((mean, term) => mean - amplitude[term] * winter);
    };
    const climate = inSeason(CLIMATE_MEAN, CLIMATE_AMPLITUDE);
    this.hydrostatic = mappingOf(inSeason(HYDROSTATIC_MEAN, HYDROSTATIC_AMPLITUDE));
    this.wet = mappingOf(atLatitude(WET, latitudeRad));
    this.heightKm = heightM / 1000;
    this.hydrostaticM = zenithHydrostaticM(latitudeRad, heightM);
    this.zenithWetM = zenithWetM(climate, heightM);
    this.zenithLapse =
      zenithHydrostaticM(latitudeRad, heightM + 1) -
      this.hydrostaticM +
      zenithWetM(climate, heightM + 1) -
      this.zenithWetM;
  }
}
