import { Doubles, doubles, Ints } from '../arrays';
import { Rows } from '../rows';

class BlockSums {
  /** Of each arc's mean in each block, and of the rows, with their weights. */
  blockSquares: f64 = 0;
  rowSquares: f64 = 0;
  /** The number of those means. */
  pieces: i32 = 0;
  rows: i32 = 0;
  clocks: i32 = 0;
}

/** Averages each arc's residuals over blocks of `lengthS`, which count from `start`. */
export function sumBlocks(
  layout: Rows,
  ofRow: Ints,
  arcCount: i32,
  weights: Doubles,
  residualsM: Doubles,
  start: f64,
  lengthS: f64,
): BlockSums {
  const groupTime = layout.groupTime;
  const groupStart = layout.groupStart;
  const sums = doubles(arcCount);
  const totals = doubles(arcCount);
  let blockSquares: f64 = 0;
  let rowSquares: f64 = 0;
  let pieces = 0;
  let rows = 0;
  let clocks = 0;
  for (let group = 0, blockEnd = start + lengthS; group < groupTime.length; blockEnd += lengthS) {
    for (; group < groupTime.length && !(groupTime[group] >= blockEnd); group++) {
      const before = rows;
      for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
        const weight = weights[row];
        if (weight === 0) continue;
        const weightedM = weight * residualsM[row];
        sums[ofRow[row]] += weightedM;
        totals[ofRow[row]] += weight;
        rowSquares += weightedM * residualsM[row];
        rows++;
      }
      if (rows > before) clocks++;
    }
    for (let arc = 0; arc < sums.length; arc++) {
      if (totals[arc] === 0) continue;
      pieces++;
      blockSquares += (sums[arc] * sums[arc]) / totals[arc];
      sums[arc] = 0;
      totals[arc] = 0;
    }
  }
  return { blockSquares, rowSquares, pieces, rows, clocks };
}
