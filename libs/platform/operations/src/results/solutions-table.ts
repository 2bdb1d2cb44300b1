import { formatGpsTime } from '@groundshift/geodesy';
import type { StoredSolution } from '@groundshift/store';
import { csvLine } from '@groundshift/tables';
import { COMPONENTS } from '@groundshift/time-series';

export const POSITION_HEADINGS =
  'x_m,y_m,z_m,east_mm,north_mm,up_mm,sigma_east_mm,sigma_north_mm,sigma_up_mm';
export const SOLUTIONS_HEADER = `station,start,end,mode,status,${POSITION_HEADINGS},fixed_share,references,note\n`;

/** Coordinates and offsets both resolve a hundredth of a millimetre. */
const METRE_DECIMALS = 5;
const MILLIMETRE_DECIMALS = 2;
const SHARE_DECIMALS = 3;

function decimal(value: number | undefined, decimals: number): string {
  return value?.toFixed(decimals).replace(/^-([0.]+)$/, '$1') ?? '';
}

/** The cells under `POSITION_HEADINGS`. */
export function positionCells({
  position,
  offsetMm,
  sigmaMm,
}: Pick<StoredSolution, 'position' | 'offsetMm' | 'sigmaMm'>): string[] {
  return [
    ...[0, 1, 2].map((axis) => decimal(position?.[axis], METRE_DECIMALS)),
    ...COMPONENTS.map((component) => decimal(offsetMm?.[component], MILLIMETRE_DECIMALS)),
    ...COMPONENTS.map((component) => decimal(sigmaMm?.[component], MILLIMETRE_DECIMALS)),
  ];
}

/** A row of `solutions.csv`, with its line end. */
export function solutionLine(station: string, solution: StoredSolution): string {
  return csvLine([
    station,
    formatGpsTime(solution.start),
    formatGpsTime(solution.end),
    solution.mode,
    solution.status,
    ...positionCells(solution),
    decimal(solution.fixedShare, SHARE_DECIMALS),
    solution.references.join(' '),
    solution.note,
  ]);
}
