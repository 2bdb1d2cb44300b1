import { RADIANS_PER_DEGREE } from '@groundshift/geodesy';

/** The a, b and c of a continued fraction. */
type Coefficients = readonly [number, number, number];

/** Niell (1996), doi:10.1029/95JB03048, tables 3 and 4, at latitudes 15°, 30°, 45°, 60° and 75°. */
const HYDROSTATIC_MEAN: Coefficients[] = [
  [1.2769934e-3, 2.9153695e-3, 62.610505e-3],
  [1.268323e-3, 2.9152299e-3, 62.837393e-3],
  [1.2465397e-3, 2.9288445e-3, 63.721774e-3],
  [1.2196049e-3, 2.9022565e-3, 63.824265e-3],
  [1.2045996e-3, 2.9024912e-3, 64.258455e-3],
];
const WET: Coefficients[] = [
  [5.8021897e-4, 1.4275268e-3, 4.3472961e-2],
  [5.6794847e-4, 1.5138625e-3, 4.672951e-2],
  [5.8118019e-4, 1.4572752e-3, 4.3908931e-2],
  [5.9727542e-4, 1.5007428e-3, 4.4626982e-2],
  [6.1641693e-4, 1.7599082e-3, 5.4736038e-2],
];
const PER_KILOMETRE: Coefficients = [2.53e-5, 5.49e-3, 1.14e-3];

function atLatitude(table: Coefficients[], latitudeRad: number): Coefficients {
  const position = Math.min(Math.max(Math.abs(latitudeRad) / RADIANS_PER_DEGREE / 15 - 1, 0), 4);
  const row = Math.min(Math.floor(position), 3);
  const blend = (column: number): number =>
    table[row][column] + (position - row) * (table[row + 1][column] - table[row][column]);
  return [blend(0), blend(1), blend(2)];
}

function continuedFraction(sine: number, terms: Coefficients): number {
  const a = terms[0];
  const b = terms[1];
  const c = terms[2];
  return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)));
}

/** Slant over zenith delay at one place, as the annual mean. */
export class NiellMapping {
  private readonly hydrostaticTerms: Coefficients;
  private readonly wetTerms: Coefficients;

  constructor(
    latitudeRad: number,
    private readonly heightM: number,
  ) {
    this.hydrostaticTerms = atLatitude(HYDROSTATIC_MEAN, latitudeRad);
    this.wetTerms = atLatitude(WET, latitudeRad);
  }

  hydrostatic(sineOfElevation: number): number {
    const perKilometre = 1 / sineOfElevation - continuedFraction(sineOfElevation, PER_KILOMETRE);
    return (
      continuedFraction(sineOfElevation, this.hydrostaticTerms) +
      (perKilometre * this.heightM) / 1000
    );
  }

  wet(sineOfElevation: number): number {
    return continuedFraction(sineOfElevation, this.wetTerms);
  }
}
