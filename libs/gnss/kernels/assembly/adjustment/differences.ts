import { Bytes, Doubles, doubles, float64s, Ints, ints } from '../arrays';

/** Lowers the weights by elevation to those of the fades, and divides them by the variances. */
export function rowWeights(
  weights: Doubles,
  fadeDb: Bytes | null,
  weightsOfFades: Doubles,
  variances: Doubles | null,
): Float64Array {
  for (let row = 0, end = weights.length; row < end; row++) {
    let weight = weights[row];
    if (fadeDb) weight = min(weight, weightsOfFades[fadeDb[row]]);
    if (variances) weight = variances[row] > 0 ? weight / variances[row] : 0;
    weights[row] = weight;
  }
  return float64s(weights);
}

class Levelled {
  valuesM!: Float64Array;
  weights!: Float64Array;
  offsetsM!: Float64Array;
}

/** Takes a rough clock and each arc's first value off the phases. */
export function levelDifferences(
  groupStart: Ints,
  ofRow: Ints,
  arcCount: i32,
  rawM: Doubles,
  rawWeights: Doubles,
): Levelled {
  const valuesM = doubles(ofRow.length);
  const weights = doubles(ofRow.length);
  const offsetsM = doubles(arcCount).fill(NaN);
  const used = ints(ofRow.length);
  for (let group = 0; group + 1 < groupStart.length; group++) {
    let clockM: f64 = NaN;
    let count = 0;
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      if (ofRow[row] < 0 || isNaN(rawM[row]) || rawWeights[row] === 0) continue;
      used[count++] = row;
      if (isNaN(clockM)) clockM = rawM[row] - offsetsM[ofRow[row]];
    }
    if (count < 2) continue;
    if (isNaN(clockM)) clockM = rawM[used[0]];
    for (let place = 0; place < count; place++) {
      const row = used[place];
      const arc = ofRow[row];
      if (isNaN(offsetsM[arc])) offsetsM[arc] = rawM[row] - clockM;
      valuesM[row] = rawM[row] - clockM - offsetsM[arc];
      weights[row] = rawWeights[row];
    }
  }
  for (let arc = 0; arc < arcCount; arc++) if (isNaN(offsetsM[arc])) offsetsM[arc] = 0;
  return { valuesM: float64s(valuesM), weights: float64s(weights), offsetsM: float64s(offsetsM) };
}
