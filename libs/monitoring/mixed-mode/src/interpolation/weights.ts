import { type Ecef, localFrame, toEnu } from '@groundshift/geodesy';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';

/** References whose spread across their line is less than this share of that along it are collinear. */
const NARROWEST_SPREAD = 0.01;

/** East and north of each reference, as seen from the monitor. */
export function planeOffsetsM(monitor: Ecef, references: Ecef[]): [number, number][] {
  const frame = localFrame(monitor);
  return references.map((reference) => {
    const [east, north] = toEnu(reference, monitor, frame);
    return [east, north];
  });
}

/**
 * Kuang et al. (2016), eq. 6: `Σα = 1`, `Σα(X_monitor − X_reference) = 0`, and `Σα²` least. Three
 * references give barycentric weights. Undefined for fewer, and for references on a line.
 */
export function interpolationWeights(offsetsM: [number, number][]): number[] | undefined {
  if (offsetsM.length < 3) return undefined;
  const offsets = new Matrix(offsetsM);
  const centroid = offsets.mean('column');
  // About the centroid the two conditions part: equal weights, plus the least tilt that reaches the monitor.
  const spread = new SingularValueDecomposition(offsets.subRowVector(centroid));
  const [along, across] = spread.diagonal;
  if (!(across > NARROWEST_SPREAD * along)) return undefined;
  const tilt = Matrix.rowVector(centroid).mmul(spread.inverse());
  return tilt.to1DArray().map((share) => 1 / offsetsM.length - share);
}

export function sumOfSquares(weights: number[]): number {
  return weights.reduce((sum, weight) => sum + weight * weight, 0);
}

/** Eq. 8: the corrected phase's noise in units of one receiver's. */
export function noiseFactor(weights: number[]): number {
  return Math.sqrt(1 + sumOfSquares(weights));
}
