import { ionosphereFreeFactor, type BandPair } from '../baseline/band-pair';
import type { Rows } from '../sky/rows';

/** Columns over some of the sky's rows. */
export interface Residuals {
  residualM: Float64Array;
  ionosphereM: Float64Array;
}

/** One satellite makes no double difference. */
const FEWEST_COMMON_SATELLITES = 2;

/**
 * Kuang et al. (2016), eq. 2 and 3: `V = Δφ − Δρ − λΔN` in the first band, and its ionospheric part,
 * for the rows whose integers are validated. Both still hold the receivers' clocks.
 */
export function referenceResiduals(
  [firstM, secondM]: [Float64Array, Float64Array],
  { wavelengths }: BandPair,
  { slotOfRow, rowCount }: Rows,
): Residuals {
  const factors = wavelengths.map(ionosphereFreeFactor);
  const residualM = new Float64Array(rowCount);
  const ionosphereM = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    ionosphereM[row] = factors[slotOfRow[row]] * (secondM[row] - firstM[row]);
    residualM[row] = Number.isNaN(secondM[row]) ? NaN : firstM[row];
  }
  return { residualM, ionosphereM };
}

/** Marks the group's rows that all baselines share, after emptying any baseline that shares too few. */
function commonRows(baselines: Residuals[], first: number, end: number, common: Uint8Array): void {
  const shared = ({ residualM }: Residuals): number => {
    let count = 0;
    for (let row = first; row < end; row++)
      if (common[row] && !Number.isNaN(residualM[row])) count++;
    return count;
  };
  common.fill(1, first, end);
  if (baselines.every((baseline) => shared(baseline) === end - first)) return;
  for (const baseline of baselines.toSorted((a, b) => shared(b) - shared(a))) {
    if (shared(baseline) < FEWEST_COMMON_SATELLITES) {
      baseline.residualM.fill(NaN, first, end);
      baseline.ionosphereM.fill(NaN, first, end);
    } else {
      for (let row = first; row < end; row++)
        if (Number.isNaN(baseline.residualM[row])) common[row] = 0;
    }
  }
}

/**
 * Takes the clocks out, in place, as each group's mean over the satellites that all baselines have.
 * With one datum for all, a satellite that lacks a reference can take other weights than the rest.
 */
export function removeClocks({ groupStart, rowCount }: Rows, baselines: Residuals[]): void {
  const common = new Uint8Array(rowCount);
  const columns = baselines.flatMap(({ residualM, ionosphereM }) => [residualM, ionosphereM]);
  for (let group = 0; group + 1 < groupStart.length; group++) {
    const first = groupStart[group];
    const end = groupStart[group + 1];
    commonRows(baselines, first, end, common);
    for (const column of columns) {
      let sumM = 0;
      let count = 0;
      for (let row = first; row < end; row++) {
        if (!common[row]) continue;
        sumM += column[row];
        count++;
      }
      for (let row = first; row < end; row++) column[row] -= sumM / count;
    }
  }
}

export function rootMeanSquare(values: Float64Array): number {
  let squares = 0;
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    squares += values[at] * values[at];
    count++;
  }
  return Math.sqrt(squares / count);
}
