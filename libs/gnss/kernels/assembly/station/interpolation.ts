import { bytes, Doubles, doubles, float64s, int32s, Ints, ints, uint8s } from '../arrays';
import { Rows } from '../rows';

/** The kind of a row that gets no correction. */
const UNWANTED = -1;

class Presence {
  /** For each kind of row, in order of appearance: a bit for each column that has a value, and its rows. */
  present!: i32[];
  rows!: i32[];
  /** Negative where `wantedM` has no value. */
  kindOfRow!: Int32Array;
}

/** Sorts the rows by which of the columns have them. */
export function presenceOf(columns: StaticArray<Doubles>, wantedM: Doubles): Presence {
  const kindOfRow = ints(wantedM.length);
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index];
    for (let row = 0, end = column.length; row < end; row++) {
      kindOfRow[row] |= i32(!isNaN(column[row])) << index;
    }
  }
  const kinds = new Map<i32, i32>();
  const present: i32[] = [];
  const rows: i32[] = [];
  for (let row = 0, kind = UNWANTED; row < wantedM.length; row++) {
    const bits = kindOfRow[row];
    kindOfRow[row] = UNWANTED;
    if (isNaN(wantedM[row])) continue;
    if (kind === UNWANTED || present[kind] !== bits) {
      if (!kinds.has(bits)) {
        kinds.set(bits, present.length);
        present.push(bits);
        rows.push(0);
      }
      kind = kinds.get(bits);
    }
    kindOfRow[row] = kind;
    rows[kind]++;
  }
  return { present, rows, kindOfRow: int32s(kindOfRow) };
}

class Recipe {
  /** Places among the columns, and their weights. Empty for rows that get no correction. */
  columns!: Ints;
  weights!: Doubles;
  variance: f64 = 0;
}

class Interpolated {
  valuesM!: Float64Array;
  variances!: Float64Array;
  /** Marks the rows whose kind is not that of their satellite's row before. */
  seams!: Uint8Array;
  /** By epoch: the kind of most rows, if one has most; negative if no row is corrected. */
  leadingKinds!: Int32Array;
}

/** Sums the columns by the recipe of each row's kind. */
export function interpolateRows(
  rows: Rows,
  columns: StaticArray<Doubles>,
  kindOfRow: Ints,
  recipes: StaticArray<Recipe>,
): Interpolated {
  const slotOfRow = rows.slotOfRow;
  const valuesM = doubles(kindOfRow.length).fill(NaN);
  const variances = doubles(kindOfRow.length);
  const seams = bytes(kindOfRow.length);
  const leadingKinds = ints(rows.epochTime.length);
  const latest = ints(rows.channelOfSlot.length).fill(UNWANTED);
  for (let epoch = 0; epoch < leadingKinds.length; epoch++) {
    // Boyer and Moore's vote: if one kind has most of the rows, it is the one that is left.
    let leading = UNWANTED;
    let lead = 0;
    for (let row = rows.epochStart[epoch], end = rows.epochStart[epoch + 1]; row < end; row++) {
      const kind = kindOfRow[row];
      if (kind === UNWANTED || recipes[kind].weights.length === 0) continue;
      const weights = recipes[kind].weights;
      const places = recipes[kind].columns;
      let valueM: f64 = 0;
      for (let at = 0; at < weights.length; at++) valueM += weights[at] * columns[places[at]][row];
      valuesM[row] = valueM;
      variances[row] = recipes[kind].variance;
      seams[row] = u8(kind !== latest[slotOfRow[row]]);
      latest[slotOfRow[row]] = kind;
      if (lead === 0) leading = kind;
      lead += kind === leading ? 1 : -1;
    }
    leadingKinds[epoch] = leading;
  }
  return {
    valuesM: float64s(valuesM),
    variances: float64s(variances),
    seams: uint8s(seams),
    leadingKinds: int32s(leadingKinds),
  };
}
