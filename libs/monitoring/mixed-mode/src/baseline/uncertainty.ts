import type { Enu } from '@groundshift/geodesy';
import type { Fit } from './fit';
import { type Separation, zenithSigmaFromDistanceM } from './separation';

/** Errors that shift a position without leaving residuals, so that the measured noise misses them. */
export interface HiddenErrors {
  separation: Separation;
  /** The part of the double-differenced ionosphere that is smooth over the sky, and so looks like a shift. */
  ionosphereM: number;
  /** Whether the zenith delay was estimated loosely enough to follow the weather. */
  followsWeather: boolean;
  /** The length over which a common stretch acts. A correction takes it out. */
  stretchedM?: number;
  /** East, north and up variances of coordinates that were held. */
  heldM2?: readonly number[];
}

/** East, north and up shift for each metre of unmodelled zenith delay, with its gradients. */
const SHIFT_PER_ZENITH_DELAY = [0.2, 0.2, 1];
/** The ionosphere shifts a position by this much for hours, and by as much again for the whole day. */
const SHIFT_PER_IONOSPHERE = 0.5;
/** A common error of 3 cm in the modelled zenith delay stretches all baselines by this share. */
export const SCALE_SIGMA = 2e-8;
/** Where the zenith delay is estimated, the tides of the ocean and the weather's gradients still move heights. */
const HEIGHT_PER_ESTIMATED_ZENITH = 0.6;
/** Monuments and antennas are no steadier than this. */
const LEAST_SIGMA_M = [0.0002, 0.0002, 0.0005];

/** The part of the hidden errors that changes within hours, which the adjustment estimates. */
export function wanderM({ separation, ionosphereM, followsWeather }: HiddenErrors): Enu {
  const zenithM = zenithSigmaFromDistanceM(separation);
  const along = (axis: number): number =>
    Math.hypot(
      (followsWeather && axis === 2 ? HEIGHT_PER_ESTIMATED_ZENITH : SHIFT_PER_ZENITH_DELAY[axis]) *
        zenithM,
      SHIFT_PER_IONOSPHERE * ionosphereM,
    );
  return [along(0), along(1), along(2)];
}

/** East, north and up variances of the part that lasts the whole session. */
export function lastingM2({ ionosphereM, heldM2, stretchedM = 0 }: HiddenErrors): number[] {
  return LEAST_SIGMA_M.map(
    (leastM, axis) =>
      leastM ** 2 +
      (axis < 2 ? (SCALE_SIGMA * stretchedM) ** 2 : 0) +
      (SHIFT_PER_IONOSPHERE * ionosphereM) ** 2 +
      (heldM2?.[axis] ?? 0),
  );
}

/** The fit's covariance with the lasting errors added. */
export function totalCovarianceM2(
  fit: Pick<Fit, 'covarianceM2'>,
  hidden: HiddenErrors,
): Float64Array {
  const covariance = fit.covarianceM2.slice();
  lastingM2(hidden).forEach((valueM2, axis) => (covariance[axis * 4] += valueM2));
  return covariance;
}
