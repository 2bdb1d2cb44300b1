import { type GpsTime, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { type Satellite, SYSTEM_CONSTANTS } from './constellations';

/** Earth-fixed at the moment itself. */
export interface SatelliteState {
  xM: number;
  yM: number;
  zM: number;
  /** The clock's error as a receiver sees it, relativity included. */
  clockS: number;
}

/** Newton's method from a first-order start; three passes reach rounding for e up to 0.1. */
function eccentricAnomalyRad(meanAnomalyRad: number, eccentricity: number): number {
  let anomalyRad = meanAnomalyRad + eccentricity * Math.sin(meanAnomalyRad);
  for (let pass = 0; pass < 3; pass++) {
    const excessRad = anomalyRad - eccentricity * Math.sin(anomalyRad) - meanAnomalyRad;
    if (Math.abs(excessRad) < 1e-14) break;
    anomalyRad -= excessRad / (1 - eccentricity * Math.cos(anomalyRad));
  }
  return anomalyRad;
}

/** Between -π and π. */
export function wrapped(angleRad: number): number {
  return angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
}

export function meanAnomalyAt(satellite: Satellite, time: GpsTime): number {
  return wrapped(satellite.meanAnomalyRad + satellite.meanMotionRadPerS * (time - satellite.epoch));
}

export function nodeLongitudeAt(satellite: Satellite, time: GpsTime): number {
  const rateRadPerS =
    satellite.nodeRateRadPerS - SYSTEM_CONSTANTS[satellite.system].earthRateRadPerS;
  return wrapped(satellite.nodeLongitudeRad + rateRadPerS * (time - satellite.epoch));
}

/** The clock's error without the periodic relativistic term, as orbit products give it. */
export function productClockS(satellite: Satellite, time: GpsTime): number {
  return satellite.clockBiasS + satellite.clockDriftSPerS * (time - satellite.epoch);
}

export function trueState(satellite: Satellite, time: GpsTime): SatelliteState {
  const { semiMajorAxisM, eccentricity, alongRippleRad, radialRippleM, tiltRippleRad } = satellite;
  const anomalyRad = eccentricAnomalyRad(meanAnomalyAt(satellite, time), eccentricity);
  const sinAnomaly = Math.sin(anomalyRad);
  const cosAnomaly = Math.cos(anomalyRad);
  const fromNodeRad =
    satellite.perigeeRad +
    Math.atan2(Math.sqrt(1 - eccentricity ** 2) * sinAnomaly, cosAnomaly - eccentricity);
  const cosTwice = Math.cos(2 * fromNodeRad);
  const sinTwice = Math.sin(2 * fromNodeRad);
  const ripple = (size: [number, number]): number => size[0] * cosTwice + size[1] * sinTwice;

  const radiusM = semiMajorAxisM * (1 - eccentricity * cosAnomaly) + ripple(radialRippleM);
  const alongRad = fromNodeRad + ripple(alongRippleRad);
  const tiltRad = satellite.inclinationRad + ripple(tiltRippleRad);
  const towardsNodeM = radiusM * Math.cos(alongRad);
  const acrossNodeM = radiusM * Math.sin(alongRad);
  const equatorialM = acrossNodeM * Math.cos(tiltRad);
  const nodeRad = nodeLongitudeAt(satellite, time);
  const sinNode = Math.sin(nodeRad);
  const cosNode = Math.cos(nodeRad);

  // IS-GPS-200 20.3.3.3.3.1: -2 r·v / c², with r·v of the ellipse.
  const { gravityM3PerS2 } = SYSTEM_CONSTANTS[satellite.system];
  const radialMotion = Math.sqrt(gravityM3PerS2 * semiMajorAxisM) * eccentricity * sinAnomaly;
  return {
    xM: towardsNodeM * cosNode - equatorialM * sinNode,
    yM: towardsNodeM * sinNode + equatorialM * cosNode,
    zM: acrossNodeM * Math.sin(tiltRad),
    clockS: productClockS(satellite, time) - (2 * radialMotion) / SPEED_OF_LIGHT_M_PER_S ** 2,
  };
}
