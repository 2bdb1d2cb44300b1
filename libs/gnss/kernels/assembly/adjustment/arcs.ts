import { Bytes, Doubles, doubles, float64s, int32s, Ints, ints } from '../arrays';
import { Rows } from '../rows';

/** By arc. */
class Tallies {
  firstGroups!: Int32Array;
  firstRows!: Int32Array;
  lastGroups!: Int32Array;
  rows!: Int32Array;
  halfRows!: Int32Array;
}

/** The arcs are numbered in order of their beginnings. A row may be off by half a cycle in either band. */
export function tallyArcs(
  groupStart: Ints,
  ofRow: Ints,
  halves: Bytes,
  otherHalves: Bytes,
): Tallies {
  let count = 0;
  for (let row = 0, end = ofRow.length; row < end; row++) if (ofRow[row] === count) count++;
  const firstGroups = ints(count);
  const firstRows = ints(count);
  const lastGroups = ints(count);
  const rows = ints(count);
  const halfRows = ints(count);
  for (let group = 0; group + 1 < groupStart.length; group++) {
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      const arc = ofRow[row];
      if (arc < 0) continue;
      if (rows[arc] === 0) {
        firstGroups[arc] = group;
        firstRows[arc] = row;
      }
      rows[arc]++;
      lastGroups[arc] = group;
      halfRows[arc] += i32(halves[row] | otherHalves[row]);
    }
  }
  return {
    firstGroups: int32s(firstGroups),
    firstRows: int32s(firstRows),
    lastGroups: int32s(lastGroups),
    rows: int32s(rows),
    halfRows: int32s(halfRows),
  };
}

class Linked {
  ofRow!: Int32Array;
  /** For each arc, the worthiest of all those that are linked with it through clocks. */
  datums!: Int32Array;
  /** Those at which any two arcs share a clock. */
  epochs!: Float64Array;
}

function rootOf(parent: Ints, arc: i32): i32 {
  while (parent[arc] !== arc) {
    parent[arc] = parent[parent[arc]];
    arc = parent[arc];
  }
  return arc;
}

/** Gives the rows their arcs' new numbers, by which `worth` is listed, and links those arcs. */
export function linkArcs(rows: Rows, ofRow: Ints, renumbered: Ints, worth: Doubles): Linked {
  const groupStart = rows.groupStart;
  const groupTime = rows.groupTime;
  const parent = ints(worth.length);
  for (let arc = 0; arc < worth.length; arc++) parent[arc] = arc;
  const epochs = doubles(groupTime.length);
  let epochCount = 0;
  for (let group = 0; group < groupTime.length; group++) {
    let best = -1;
    let count = 0;
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      const arc = ofRow[row] < 0 ? -1 : renumbered[ofRow[row]];
      ofRow[row] = arc;
      if (arc < 0) continue;
      count++;
      if (parent[arc] === best) continue;
      const own = rootOf(parent, arc);
      if (best >= 0 && !(worth[own] > worth[best])) {
        parent[own] = best;
      } else {
        if (best >= 0) parent[best] = own;
        best = own;
      }
    }
    const isNew = epochCount === 0 || epochs[epochCount - 1] !== groupTime[group];
    if (count > 1 && isNew) epochs[epochCount++] = groupTime[group];
  }
  for (let arc = 0; arc < worth.length; arc++) parent[arc] = rootOf(parent, arc);
  return { ofRow: int32s(ofRow), datums: int32s(parent), epochs: float64s(epochs, epochCount) };
}

class ArcSums {
  rows!: Int32Array;
  weights!: Float64Array;
  weightedM!: Float64Array;
  /** Of all the residuals, without their weights. */
  squaresM2: f64 = 0;
}

/** Sums the rows that have a weight. */
export function sumByArc(
  ofRow: Ints,
  arcCount: i32,
  weights: Doubles,
  residualsM: Doubles,
): ArcSums {
  const rows = ints(arcCount);
  const totals = doubles(arcCount);
  const weightedM = doubles(arcCount);
  let squaresM2: f64 = 0;
  for (let row = 0, end = ofRow.length; row < end; row++) {
    if (weights[row] === 0) continue;
    const arc = ofRow[row];
    rows[arc]++;
    totals[arc] += weights[row];
    weightedM[arc] += weights[row] * residualsM[row];
    squaresM2 += residualsM[row] * residualsM[row];
  }
  return {
    rows: int32s(rows),
    weights: float64s(totals),
    weightedM: float64s(weightedM),
    squaresM2,
  };
}

const NO_LENDER = -1;
const DISPUTED = -2;

/** For each arc, an arc of another solution that has its rows and an integer. Negative if none has, or if they differ. */
export function lendersOf(
  ofRow: Ints,
  arcCount: i32,
  lenderOfRow: Ints,
  lent: Doubles,
): Int32Array {
  const lenders = ints(arcCount).fill(NO_LENDER);
  for (let row = 0, end = ofRow.length; row < end; row++) {
    const arc = ofRow[row];
    const other = lenderOfRow[row];
    if (arc < 0 || other < 0 || isNaN(lent[other]) || lenders[arc] === DISPUTED) continue;
    if (lenders[arc] === NO_LENDER) lenders[arc] = other;
    else if (lent[lenders[arc]] !== lent[other]) lenders[arc] = DISPUTED;
  }
  return int32s(lenders);
}
