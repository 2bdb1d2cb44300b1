import { type Enu, fromEnu, type GpsTime, localFrame } from '@groundshift/geodesy';
import type { EpochPositions } from '@groundshift/solutions';
import { bisectLeft, mean, median } from 'd3-array';
import { ShiftFit } from '../adjustment/shift-fit';
import { QUANTITIES } from '../adjustment/sights';
import type { Fit } from '../baseline/fit';
import type { ModeFit } from '../baseline/to-solution';
import { lastingM2 } from '../baseline/uncertainty';
import { sumOfShifts } from './episodes';
import { displacementM, shareAt, sigmasOf } from './motion';

/** One epoch's position relative to where the rover was reduced. */
interface Epoch {
  time: GpsTime;
  offsetM: Enu;
  /** East, north and up variances, for a phase of unit variance. */
  cofactors: Enu;
  isFixed: boolean;
  satellites: number;
}

/** An epoch whose satellites stand so badly says nothing. */
const LARGEST_SIGMA_M = 1;
/** Users take a fixed epoch for a good one, so its geometry may be only this much weaker than the usual. */
const LARGEST_FIXED_DILUTION = 3;

/** So many of the last epochs are given however early they lie, to show where the positions end. */
const FEWEST_GIVEN_EPOCHS = 10;

/** From the integers alone if they can check each other, and else from all the arcs. */
function solveEpochs({ attempt, status }: Fit): Epoch[] {
  const { baseline, best, integers, arcs } = attempt;
  const { normals, solved } = best;
  const { differences, weights } = normals.equations;
  const { epochs, epochStart, slots, slotOfRow } = differences.sights.rows;
  const quantitiesM = normals.model.quantitiesM(solved.parameters);
  const residualsM = normals.residualsM(solved);
  const fit = new ShiftFit(differences.sights);
  const hasInteger = (row: number): boolean => !Number.isNaN(integers.cycles[arcs.ofRow[row]]);
  const solve = (epoch: number, isWanted: (row: number) => boolean): boolean => {
    fit.count = 0;
    for (let row = epochStart[epoch]; row < epochStart[epoch + 1]; row++) {
      if (weights[row] > 0 && isWanted(row)) fit.add(row, residualsM[row], weights[row]);
    }
    return fit.solve();
  };
  const trustsIntegers = status === 'fixed' || attempt.shifts.length > 0;
  const satelliteOfSlot = slots.map(({ satellite }) =>
    slots.findIndex((one) => one.satellite === satellite),
  );
  const lastSeen = new Int32Array(slots.length).fill(-1);
  const found: Epoch[] = [];
  differences.cells.forEach(({ first, last }, cell) => {
    if (first < baseline.session.start || first >= baseline.session.end) return;
    for (let epoch = bisectLeft(epochs, first); epochs[epoch] <= last; epoch++) {
      const isFixed = trustsIntegers && solve(epoch, hasInteger) && fit.freedom >= 1;
      if (!isFixed && !solve(epoch, () => true)) continue;
      const along = (axis: number): number =>
        quantitiesM[cell * QUANTITIES + axis] + fit.shiftM[axis];
      let satellites = 0;
      for (let place = 0; place < fit.count; place++) {
        const satellite = satelliteOfSlot[slotOfRow[fit.rows[place]]];
        if (lastSeen[satellite] !== epoch) satellites++;
        lastSeen[satellite] = epoch;
      }
      found.push({
        time: epochs[epoch],
        offsetM: [along(0), along(1), along(2)],
        cofactors: [fit.cofactors[0], fit.cofactors[4], fit.cofactors[8]],
        isFixed,
        satellites,
      });
    }
  });
  return found;
}

/** A position for each epoch from a time on, with sigmas from the station's own scatter about its path. */
export function epochPositions(
  { mode, origin, hidden }: ModeFit,
  fit: Fit,
  from = -Infinity,
): EpochPositions {
  const { shifts, best, baseline, arcs } = fit.attempt;
  const all = solveEpochs(fit);
  const stillM = all.map(({ time, offsetM }) => {
    const movedM = displacementM(shifts, time, fit.time);
    return offsetM.map((valueM, axis) => valueM - movedM[axis] - fit.offsetM[axis]);
  });
  const scalesM2 = [0, 1, 2].map((axis) =>
    Math.max(
      best.noise.rowM2,
      mean(all, ({ cofactors }, at) => stillM[at][axis] ** 2 / cofactors[axis]) ?? 0,
    ),
  );
  // Float ambiguities carry the error of the position that they were estimated with.
  const floatSigmasM = new Map<string, Enu>();
  const sigmasOfPathM = (time: GpsTime): Enu => {
    const factors = shifts.map(
      (one) => Math.round(shareAt(one, time)) - shareAt(one, baseline.session.start),
    );
    const known = floatSigmasM.get(factors.join()) ?? sigmasOf(sumOfShifts(best, 1, factors));
    floatSigmasM.set(factors.join(), known);
    return known;
  };
  const lasting = lastingM2(hidden);
  const dilutionOf = ({ cofactors }: Epoch): number =>
    Math.sqrt(cofactors[0] + cofactors[1] + cofactors[2]);
  const largestDilution = LARGEST_FIXED_DILUTION * (median(all, dilutionOf) ?? 0);
  const kept = all
    .filter(({ time }, at) => time >= from || at >= all.length - FEWEST_GIVEN_EPOCHS)
    .map((one) => {
      const pathM = one.isFixed ? [0, 0, 0] : sigmasOfPathM(one.time);
      const sigmasM = one.cofactors.map((cofactor, axis) =>
        Math.sqrt(cofactor * scalesM2[axis] + lasting[axis] + pathM[axis] ** 2),
      );
      return { ...one, sigmasM };
    })
    .filter(({ sigmasM }) => Math.hypot(...sigmasM) <= LARGEST_SIGMA_M);
  const frame = localFrame(origin);
  return {
    mode,
    times: Float64Array.from(kept, ({ time }) => time),
    positionsM: Float64Array.from(kept.flatMap(({ offsetM }) => fromEnu(offsetM, origin, frame))),
    sigmasM: Float64Array.from(kept.flatMap(({ sigmasM }) => sigmasM)),
    fixed: Uint8Array.from(kept, (one) =>
      Number(one.isFixed && dilutionOf(one) <= largestDilution),
    ),
    satellites: Uint8Array.from(kept, ({ satellites }) => satellites),
    correlationS: (arcs.intervalS * best.noise.longRunM2) / best.noise.rowM2,
  };
}
