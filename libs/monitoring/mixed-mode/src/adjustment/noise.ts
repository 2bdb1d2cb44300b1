import { HOUR_S } from '@groundshift/geodesy';
import { min, sum } from 'd3-array';
import { kernels } from '@groundshift/kernels';
import type { Differences, Equations } from './equations';

/** How noisy a row of unit weight is. */
export interface Noise {
  rowM2: number;
  /**
   * The variance that white noise would need in order to average down as slowly as the real errors
   * do. They last minutes, so it is many times the variance of one row.
   */
  longRunM2: number;
  /** The degrees of freedom behind it. */
  freedom: number;
}

const BLOCKS_PER_ARC = 3;
const SHORTEST_BLOCK_S = 300;
/** A fixed arc keeps its mean, so a short one can be a single block, and show the errors that outlast it. */
const SHORTEST_FIXED_BLOCK_S = 1200;
const LONGEST_BLOCK_S = 1.5 * HOUR_S;
/** The usual life of an error. It stands in for the evidence that a short session lacks. */
const USUAL_MEMORY_S = 600;
const USUAL_MEMORY_FREEDOM = 2;
const USUAL_ROW_NOISE_M = 0.004;
/** No receiver is better; it keeps noiseless data from being trusted without bound. */
const LEAST_ROW_NOISE_M = 0.0005;

/**
 * A float position rests on the arcs' trends, and smooth errors have more trend than the blocks show.
 * On real data its variance is about this many times the formal one.
 */
export const FLOAT_VARIANCE_RATIO = 2.5;

function usualLongRunM2(rowM2: number, intervalS: number): number {
  return rowM2 * Math.max(1, USUAL_MEMORY_S / intervalS);
}

export function assumedNoise({ arcs }: Differences): Noise {
  const rowM2 = USUAL_ROW_NOISE_M ** 2;
  return { rowM2, longRunM2: usualLongRunM2(rowM2, arcs.intervalS), freedom: USUAL_MEMORY_FREEDOM };
}

/**
 * By the method of batch means: each arc's residuals are averaged over blocks much longer than the
 * errors last. `isFloat` says which arcs have lost their mean to an ambiguity.
 */
export function measureNoise(
  equations: Equations,
  residualsM: Float64Array,
  isFloat: (arc: number) => boolean,
): Noise {
  const { sights, arcs } = equations.differences;
  const start = min(arcs.list, (arc) => arc.start) ?? 0;
  const typicalRows = sum(arcs.list, (arc) => arc.rows ** 2) / sum(arcs.list, (arc) => arc.rows);
  const arcS = typicalRows * arcs.intervalS;
  const floatRows = sum(arcs.list, (arc, index) => (isFloat(index) ? arc.rows : 0));
  const keepsMeans = 2 * floatRows < sum(arcs.list, (arc) => arc.rows);
  const shortestS = keepsMeans ? Math.min(arcS, SHORTEST_FIXED_BLOCK_S) : SHORTEST_BLOCK_S;
  const blockS = Math.max(shortestS, Math.min(arcS / BLOCKS_PER_ARC, LONGEST_BLOCK_S));
  const { blockSquares, rowSquares, pieces, rows, clocks } = kernels.sumBlocks(
    sights.rows,
    arcs.ofRow,
    arcs.list.length,
    equations.weights,
    residualsM,
    start,
    blockS,
  );

  const inBlocks = (count: number): number => (count * arcs.intervalS) / blockS;
  const lostMeans = sum(arcs.list, (arc, index) =>
    isFloat(index) ? Math.min(1, inBlocks(arc.rows)) : 0,
  );
  // A float arc that is shorter than a block still says something if a block's end cuts it in two.
  const fromPieces = (pieces - sum(arcs.list, (_, index) => Number(isFloat(index)))) / 2;
  const measured = Math.max(
    0,
    Math.max(inBlocks(rows) - lostMeans, fromPieces) * (1 - clocks / rows) - 3,
  );
  const rowM2 = Math.max(LEAST_ROW_NOISE_M ** 2, rowSquares / Math.max(1, rows - clocks));
  const freedom = measured + USUAL_MEMORY_FREEDOM;
  const usual = USUAL_MEMORY_FREEDOM * usualLongRunM2(rowM2, arcs.intervalS);
  return { rowM2, longRunM2: Math.max(rowM2, (blockSquares + usual) / freedom), freedom };
}
