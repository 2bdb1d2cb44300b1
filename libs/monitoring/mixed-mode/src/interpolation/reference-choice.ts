import type { Ecef } from '@groundshift/geodesy';
import { least, max } from 'd3-array';
import { polygonContains, polygonHull } from 'd3-polygon';
import type { Interpolation, SolverSettings } from '@groundshift/solutions';
import { equivalentDistanceM } from '../baseline/separation';
import { interpolationWeights, noiseFactor, planeOffsetsM, sumOfSquares } from './weights';

export interface Site {
  id: string;
  marker: Ecef;
}

/** Some references, in their given order, and their α. */
export interface Choice<S extends Site = Site> {
  references: S[];
  weights: number[];
}

/** Triangles are sought among this many of the nearest references. */
const MOST_CANDIDATES = 10;
/** More would hardly lower the noise. */
const MOST_REFERENCES = 8;
/** Beyond this many times the best triangle's reach, a reference adds more curvature than it averages noise. */
const WIDEST_REACH = 3;
/** The distance over which the atmosphere adds as much variance as one reference's own noise. */
const DISTANCE_PER_UNIT_NOISE_M = 5000;

function* triangles<T>(items: T[]): Generator<T[]> {
  for (let a = 0; a < items.length; a++) {
    for (let b = a + 1; b < items.length; b++) {
      for (let c = b + 1; c < items.length; c++) yield [items[a], items[b], items[c]];
    }
  }
}

/**
 * The triangle with the least expected error, joined by the references around it; or all, when the
 * user named them. Undefined when no three span a plane.
 */
export function chooseReferences<S extends Site>(
  monitor: Ecef,
  references: S[],
  settings: Pick<SolverSettings, 'references' | 'interpolation'>,
): Choice<S> | undefined {
  const offsetsM = planeOffsetsM(
    monitor,
    references.map(({ marker }) => marker),
  );
  const rangeM = (index: number): number => Math.hypot(...offsetsM[index]);
  const choiceOf = (indexes: number[]): Choice<S> | undefined => {
    const ordered = indexes.toSorted((a, b) => a - b);
    const weights = interpolationWeights(ordered.map((index) => offsetsM[index]));
    return weights && { references: ordered.map((index) => references[index]), weights };
  };
  const expectedError = (indexes: number[]): number => {
    const choice = choiceOf(indexes);
    if (!choice) return Infinity;
    const terms = choice.references.map(({ marker }, at) => ({
      marker,
      factor: -choice.weights[at],
    }));
    const distanceM = equivalentDistanceM([{ marker: monitor, factor: 1 }, ...terms]);
    return distanceM + DISTANCE_PER_UNIT_NOISE_M * sumOfSquares(choice.weights);
  };

  const nearest = [...references.keys()].sort((a, b) => rangeM(a) - rangeM(b));
  if (settings.interpolation === 'all' && settings.references) return choiceOf(nearest);
  const best = least(triangles(nearest.slice(0, MOST_CANDIDATES)), expectedError);
  if (!best || settings.interpolation === 'three') return best && choiceOf(best);
  const reachM = WIDEST_REACH * (max(best, rangeM) ?? 0);
  const others = nearest.filter((index) => !best.includes(index) && rangeM(index) <= reachM);
  return choiceOf([...best, ...others].slice(0, MOST_REFERENCES));
}

/** The first of the chosen references counts as their master. */
export function describeChoice(monitor: Ecef, { references, weights }: Choice): Interpolation {
  const hull = polygonHull(
    planeOffsetsM(
      monitor,
      references.map(({ marker }) => marker),
    ),
  );
  return {
    master: references[0].id,
    weights: Object.fromEntries(references.map(({ id }, index) => [id, weights[index]])),
    alphaSquares: sumOfSquares(weights.slice(1)),
    noiseFactor: noiseFactor(weights),
    inside: hull !== null && polygonContains(hull, [0, 0]),
  };
}

/** The references that the settings allow, the master first. Ids match without regard to case. */
export function allowedReferences<T extends { id: string }>(
  all: T[],
  settings: SolverSettings,
): T[] {
  const wanted = settings.references && new Set(settings.references.map((id) => id.toUpperCase()));
  if (!wanted) return all;
  return [...wanted].flatMap((key) => all.find(({ id }) => id.toUpperCase() === key) ?? []);
}
