import { QUANTITIES } from '../../src/constants';
import { ShiftFit } from '../adjustment/shift-fit';
import { bytes, Doubles, doubles, float64s, Ints, ints, uint8s } from '../arrays';
import { Sights } from '../rows';

/** The root mean square, at unit weight, of what no movement of the antenna could explain. */
export function unexplainedM(sights: Sights, weights: Doubles, residualsM: Doubles): f64 {
  const epochStart = sights.rows.epochStart;
  const fit = new ShiftFit(sights);
  let squaresM2: f64 = 0;
  let freedom = 0;
  for (let epoch = 0; epoch + 1 < epochStart.length; epoch++) {
    fit.load(epochStart[epoch], epochStart[epoch + 1], residualsM, weights);
    if (!fit.solve()) continue;
    squaresM2 += fit.squares;
    freedom += fit.freedom;
  }
  return Math.sqrt(squaresM2 / freedom);
}

class Cell {
  first: f64 = 0;
  last: f64 = 0;
}

class Adjusted {
  sights!: Sights;
  /** Those whose epochs are wanted, and their quantities. */
  cells!: StaticArray<Cell>;
  quantitiesM!: Doubles;
  weights!: Doubles;
  residualsM!: Doubles;
  ofRow!: Ints;
  /** By arc; NaN where there is no integer to trust. */
  cycles!: Doubles;
  /** The first slot of the same satellite. */
  satelliteOfSlot!: Ints;
}

class Epochs {
  times!: Float64Array;
  /** East, north and up of each epoch, from where the rover was reduced. */
  offsetsM!: Float64Array;
  /** Their variances, for a phase of unit variance. */
  cofactors!: Float64Array;
  isFixed!: Uint8Array;
  satellites!: Uint8Array;
}

/** Solves each epoch from the integers alone if they can check each other, and else from all the arcs. */
export function solveEpochs(adjusted: Adjusted): Epochs {
  const rows = adjusted.sights.rows;
  const epochs = rows.epochTime;
  const weights = adjusted.weights;
  const fixedWeights = doubles(weights.length);
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] > 0 && !isNaN(adjusted.cycles[adjusted.ofRow[row]]))
      fixedWeights[row] = weights[row];
  }
  const fit = new ShiftFit(adjusted.sights);
  const lastSeen = ints(rows.channelOfSlot.length).fill(-1);
  const times = doubles(epochs.length);
  const offsetsM = doubles(3 * epochs.length);
  const cofactors = doubles(3 * epochs.length);
  const fixed = bytes(epochs.length);
  const satellites = bytes(epochs.length);
  let count = 0;
  for (let cell = 0, epoch = 0; cell < adjusted.cells.length; cell++) {
    while (epochs[epoch] < adjusted.cells[cell].first) epoch++;
    for (; epoch < epochs.length && epochs[epoch] <= adjusted.cells[cell].last; epoch++) {
      const first = rows.epochStart[epoch];
      const end = rows.epochStart[epoch + 1];
      fit.load(first, end, adjusted.residualsM, fixedWeights);
      const isFixed = fit.solve() && fit.freedom >= 1;
      if (!isFixed) {
        fit.load(first, end, adjusted.residualsM, weights);
        if (!fit.solve()) continue;
      }
      for (let place = 0; place < fit.count; place++) {
        const satellite = adjusted.satelliteOfSlot[rows.slotOfRow[fit.rows[place]]];
        if (lastSeen[satellite] !== epoch) satellites[count]++;
        lastSeen[satellite] = epoch;
      }
      for (let axis = 0; axis < 3; axis++) {
        offsetsM[3 * count + axis] =
          adjusted.quantitiesM[cell * QUANTITIES + axis] + fit.shiftM[axis];
        cofactors[3 * count + axis] = fit.cofactors[4 * axis];
      }
      fixed[count] = u8(isFixed);
      times[count++] = epochs[epoch];
    }
  }
  return {
    times: float64s(times, count),
    offsetsM: float64s(offsetsM, 3 * count),
    cofactors: float64s(cofactors, 3 * count),
    isFixed: uint8s(fixed, count),
    satellites: uint8s(satellites, count),
  };
}
