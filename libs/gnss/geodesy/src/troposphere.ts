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

/** At sea level and the same latitudes, from the annual mean atmospheres of the RTCA MOPS model. */
const ZENITH_WET_M = [[0.274], [0.209], [0.135], [0.105], [0.072]];
const WET_SCALE_HEIGHT_M = 2300;
/** The standard atmosphere's formula ends near 44 km; rough first positions may lie anywhere. */
const HIGHEST_STATION_M = 9000;
const LOWEST_STATION_M = -1000;

function atLatitude(table: (readonly number[])[], latitudeRad: number): number[] {
  const place = Math.max(0, Math.min(4, Math.abs(latitudeRad) / RADIANS_PER_DEGREE / 15 - 1));
  const [low, high] = [table[Math.floor(place)], table[Math.ceil(place)]];
  return low.map((value, term) => value + (place % 1) * (high[term] - value));
}

/** Marini's continued fraction, scaled to 1 in the zenith. */
class Mapping {
  private readonly a: number;
  private readonly b: number;
  private readonly c: number;
  private readonly zenith: number;

  constructor([a, b, c]: readonly number[]) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.zenith = 1 + a / (1 + b / (1 + c));
  }

  at(sinElevation: number): number {
    const inner = sinElevation * (sinElevation + this.c) + this.b;
    return (this.zenith * inner) / (sinElevation * inner + this.a * (sinElevation + this.c));
  }
}

/** Saastamoinen's hydrostatic delay at the standard atmosphere's pressure. */
function zenithHydrostaticM(latitudeRad: number, heightM: number): number {
  const pressureHpa = 1013.25 * (1 - 2.2557e-5 * heightM) ** 5.2568;
  return (0.0022768 * pressureHpa) / (1 - 0.00266 * Math.cos(2 * latitudeRad) - 2.8e-7 * heightM);
}

function zenithWetM(latitudeRad: number, heightM: number): number {
  return atLatitude(ZENITH_WET_M, latitudeRad)[0] * Math.exp(-heightM / WET_SCALE_HEIGHT_M);
}

/** The standard troposphere over a station, with Niell's mapping functions. */
export class Troposphere {
  /** The change of the zenith delay for each metre of height. */
  readonly zenithLapse: number;
  private readonly hydrostaticM: number;
  private readonly wetM: number;
  private readonly heightKm: number;
  private readonly hydrostatic: Mapping;
  private readonly wet: Mapping;
  private readonly perKilometre = new Mapping(PER_KILOMETRE_OF_HEIGHT);

  constructor(place: Geodetic, time: GpsTime) {
    const { latitudeRad } = place;
    const heightM = Math.max(LOWEST_STATION_M, Math.min(place.heightM, HIGHEST_STATION_M));
    const winter =
      (latitudeRad < 0 ? -1 : 1) *
      Math.cos((2 * Math.PI * (dayOfYear(time) - COLDEST_NORTHERN_DAY)) / 365.25);
    const amplitude = atLatitude(HYDROSTATIC_AMPLITUDE, latitudeRad);
    this.hydrostatic = new Mapping(
      atLatitude(HYDROSTATIC_MEAN, latitudeRad).map(
        (mean, term) => mean - amplitude[term] * winter,
      ),
    );
    this.wet = new Mapping(atLatitude(WET, latitudeRad));
    this.heightKm = heightM / 1000;
    this.hydrostaticM = zenithHydrostaticM(latitudeRad, heightM);
    this.wetM = zenithWetM(latitudeRad, heightM);
    this.zenithLapse =
      zenithHydrostaticM(latitudeRad, heightM + 1) -
      this.hydrostaticM -
      this.wetM / WET_SCALE_HEIGHT_M;
  }

  wetMapping(sinElevation: number): number {
    return this.wet.at(sinElevation);
  }

  slantDelayM(sinElevation: number): number {
    const forHeight = (1 / sinElevation - this.perKilometre.at(sinElevation)) * this.heightKm;
    return (
      this.hydrostaticM * (this.hydrostatic.at(sinElevation) + forHeight) +
      this.wetM * this.wet.at(sinElevation)
    );
  }
}
