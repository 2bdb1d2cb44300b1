import { distanceM, type Ecef, toGeodetic } from '@groundshift/geodesy';

/** How unlike the air over a rover may be to that which is subtracted from it. */
export interface Separation {
  /** For one baseline, its length. */
  distanceM: number;
  heightM: number;
}

/** A station and its factor in a combination of phases. The factors sum to zero. */
export interface Term {
  marker: Ecef;
  factor: number;
}

/**
 * If the variance of a difference in delay grows with distance, that of a combination is that of a
 * baseline of length `−½ ΣΣ fᵢ fⱼ dᵢⱼ`: the kriging variance of a linear variogram.
 */
export function equivalentDistanceM(terms: Term[]): number {
  let total = 0;
  for (const [index, a] of terms.entries()) {
    for (const b of terms.slice(0, index))
      total -= a.factor * b.factor * distanceM(a.marker, b.marker);
  }
  return Math.max(0, total);
}

export function separationOf(terms: Term[]): Separation {
  const heightM = terms.reduce(
    (sum, term) => sum + term.factor * toGeodetic(term.marker).heightM,
    0,
  );
  return { distanceM: equivalentDistanceM(terms), heightM: Math.abs(heightM) };
}

export function separationBetween(rover: Ecef, base: Ecef): Separation {
  return separationOf([
    { marker: rover, factor: 1 },
    { marker: base, factor: -1 },
  ]);
}

/** The weather changes the zenith delay of a layer of air by some 25 mm for each kilometre of depth. */
const ZENITH_SIGMA_PER_M_OF_HEIGHT = 25e-6;
/** Wet zenith delays differ by about 3 mm over 10 km, and 10 mm over 100 km. */
const ZENITH_SIGMA_AT_1_KM_M = 0.001;

export function zenithSigmaFromHeightM({ heightM }: Separation): number {
  return ZENITH_SIGMA_PER_M_OF_HEIGHT * heightM;
}

export function zenithSigmaFromDistanceM({ distanceM }: Separation): number {
  return ZENITH_SIGMA_AT_1_KM_M * Math.sqrt(distanceM / 1000);
}
