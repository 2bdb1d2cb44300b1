import type { SolutionView } from '@groundshift/contracts';
import { formatGpsTime } from '@groundshift/geodesy';
import type { StoredSolution } from '@groundshift/store';

/** To the micrometre. More digits would be noise that doubles the answer's size. */
export const METRE_DECIMALS = 6;
export const MILLIMETRE_DECIMALS = 3;
export const SHARE_DECIMALS = 3;

function rounded(value: number, decimals: number): number {
  return Math.round(value * 10 ** decimals) / 10 ** decimals;
}

export function roundedMm(valueMm: number): number {
  return rounded(valueMm, MILLIMETRE_DECIMALS);
}

const millimetres = (value?: number): number | null =>
  value === undefined ? null : roundedMm(value);
const metres = (value?: number): number | null =>
  value === undefined ? null : rounded(value, METRE_DECIMALS);

export function solutionView(station: string, solution: StoredSolution): SolutionView {
  const { position, offsetMm, sigmaMm } = solution;
  return {
    station,
    start: formatGpsTime(solution.start),
    end: formatGpsTime(solution.end),
    mode: solution.mode,
    status: solution.status,
    x_m: metres(position?.[0]),
    y_m: metres(position?.[1]),
    z_m: metres(position?.[2]),
    east_mm: millimetres(offsetMm?.east),
    north_mm: millimetres(offsetMm?.north),
    up_mm: millimetres(offsetMm?.up),
    sigma_east_mm: millimetres(sigmaMm?.east),
    sigma_north_mm: millimetres(sigmaMm?.north),
    sigma_up_mm: millimetres(sigmaMm?.up),
    fixed_share: rounded(solution.fixedShare, SHARE_DECIMALS),
    references: solution.references,
    note: solution.note,
    revision: solution.revision,
  };
}
