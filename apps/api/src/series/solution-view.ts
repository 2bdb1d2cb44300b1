import type { SolutionView } from '@groundshift/contracts';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { StoredSolution } from '@groundshift/store';

/** To the micrometre. More digits would be noise that doubles the answer's size. */
const METRE_DECIMALS = 6;
const MILLIMETRE_DECIMALS = 3;
const SHARE_DECIMALS = 3;

function rounded(value: number, decimals: number): number {
  return Math.round(value * 10 ** decimals) / 10 ** decimals;
}

export function roundedMm(valueMm: number): number {
  return rounded(valueMm, MILLIMETRE_DECIMALS);
}

type Reader<Value> = (solution: StoredSolution) => Value;

/** How a field is read from a solution, and so how it is written. An absent number is null. */
export type Field =
  | { kind: 'time'; read: Reader<GpsTime> }
  | { kind: 'number'; read: Reader<number | undefined>; decimals: number }
  | { kind: 'json'; read: Reader<unknown> };

const time = (read: Reader<GpsTime>): Field => ({ kind: 'time', read });
const json = (read: Reader<unknown>): Field => ({ kind: 'json', read });
const number = (decimals: number, read: Reader<number | undefined>): Field => ({
  kind: 'number',
  read,
  decimals,
});

/** The fields that REST shows, in order. Single solutions and whole pages are both written from it. */
export const SOLUTION_FIELDS = Object.entries({
  start: time(({ start }) => start),
  end: time(({ end }) => end),
  mode: json(({ mode }) => mode),
  status: json(({ status }) => status),
  x_m: number(METRE_DECIMALS, ({ position }) => position?.[0]),
  y_m: number(METRE_DECIMALS, ({ position }) => position?.[1]),
  z_m: number(METRE_DECIMALS, ({ position }) => position?.[2]),
  east_mm: number(MILLIMETRE_DECIMALS, ({ offsetMm }) => offsetMm?.east),
  north_mm: number(MILLIMETRE_DECIMALS, ({ offsetMm }) => offsetMm?.north),
  up_mm: number(MILLIMETRE_DECIMALS, ({ offsetMm }) => offsetMm?.up),
  sigma_east_mm: number(MILLIMETRE_DECIMALS, ({ sigmaMm }) => sigmaMm?.east),
  sigma_north_mm: number(MILLIMETRE_DECIMALS, ({ sigmaMm }) => sigmaMm?.north),
  sigma_up_mm: number(MILLIMETRE_DECIMALS, ({ sigmaMm }) => sigmaMm?.up),
  fixed_share: number(SHARE_DECIMALS, ({ fixedShare }) => fixedShare),
  references: json(({ references }) => references),
  note: json(({ note }) => note),
  revision: number(0, ({ revision }) => revision),
} satisfies Record<Exclude<keyof SolutionView, 'station'>, Field>);

function valueOf(field: Field, solution: StoredSolution): unknown {
  if (field.kind === 'time') return formatGpsTime(field.read(solution));
  if (field.kind === 'json') return field.read(solution);
  const value = field.read(solution);
  return value === undefined ? null : rounded(value, field.decimals);
}

export function solutionView(station: string, solution: StoredSolution): SolutionView {
  const values = SOLUTION_FIELDS.map(([name, field]) => [name, valueOf(field, solution)]);
  return { station, ...Object.fromEntries(values) } as SolutionView;
}
