import { HOUR_S } from '@groundshift/geodesy';
import type { Fit } from './fit';
import { type Separation, zenithSigmaFromDistanceM } from './separation';

/** Errors that shift a position without leaving residuals, so that the measured noise misses them. */
export interface HiddenErrors {
  separation: Separation;
  /** The part of the double-differenced ionosphere that is smooth over the sky, and so looks like a shift. */
  ionosphereM: number;
  /** Whether the zenith delay was estimated loosely enough to follow the weather. */
  followsWeather: boolean;
  /** East, north and up variances of coordinates that were held. */
  heldM2?: readonly number[];
}

/** An ionosphere-free baseline has no ionosphere left, and estimates its zenith delay. */
export function dualFrequencyErrors(separation: Separation): HiddenErrors {
  return { separation, ionosphereM: 0, followsWeather: true };
}

/** East, north and up shift for each metre of unmodelled zenith delay, with its gradients. */
const SHIFT_PER_ZENITH_DELAY = [0.1, 0.1, 0.8];
const SHIFT_PER_IONOSPHERE = 0.7;
/** Weather and ionosphere average down only over longer times than this. */
const ATMOSPHERE_MEMORY_S = 3 * HOUR_S;
/** Monuments and antennas are no steadier than this. */
const LEAST_SIGMA_M = [0.0002, 0.0002, 0.0005];

/** The fit's covariance with the hidden errors added. */
export function totalCovarianceM2(fit: Fit, hidden: HiddenErrors): Float64Array {
  const lasting = 1 / (1 + fit.durationS / ATMOSPHERE_MEMORY_S);
  const zenithM = zenithSigmaFromDistanceM(hidden.separation);
  const covariance = fit.covarianceM2.slice();
  for (let axis = 0; axis < 3; axis++) {
    const perZenith = SHIFT_PER_ZENITH_DELAY[hidden.followsWeather ? 0 : axis];
    covariance[axis * 4] +=
      lasting * (perZenith * zenithM) ** 2 +
      (SHIFT_PER_IONOSPHERE * hidden.ionosphereM) ** 2 +
      LEAST_SIGMA_M[axis] ** 2 +
      (hidden.heldM2?.[axis] ?? 0);
  }
  return covariance;
}
