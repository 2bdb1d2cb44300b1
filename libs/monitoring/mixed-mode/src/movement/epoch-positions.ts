import { median } from '@groundshift/estimation';
import { type Enu, fromEnu, type GpsTime, localFrame } from '@groundshift/geodesy';
import { kernels, QUANTITIES } from '@groundshift/kernels';
import type { EpochPositions } from '@groundshift/solutions';
import { bisectLeft } from 'd3-array';
import type { Attempt } from '../baseline/attempt';
import type { Fit } from '../baseline/fit';
import type { ModeFit } from '../baseline/to-solution';
import { lastingM2 } from '../baseline/uncertainty';
import { sumOfShifts } from './episodes';
import { displacementM, shareAt, sigmasOf, NO_SHIFT } from './motion';

type Epochs = ReturnType<typeof kernels.solveEpochs>;

/** An epoch whose satellites stand so badly says nothing. */
const LARGEST_SIGMA_M = 1;
/** Users take a fixed epoch for a good one, so its geometry may be only this much weaker than the usual. */
const LARGEST_FIXED_DILUTION = 3;

/** So many of the last epochs are given however early they lie, to show where the positions end. */
const FEWEST_GIVEN_EPOCHS = 10;

function solveEpochs({ attempt, status }: Fit): Epochs {
  const { baseline, best, integers, arcs } = attempt;
  const { normals, solved } = best;
  const { differences, weights } = normals.equations;
  const { sights, cells } = differences;
  const { slots } = sights.rows;
  const [firstCell, endCell] = [baseline.session.start, baseline.session.end].map(
    (time) => cells.findLastIndex(({ first }) => first < time) + 1,
  );
  const trustsIntegers = status === 'fixed' || attempt.shifts.length > 0;
  return kernels.solveEpochs({
    sights,
    cells: cells.slice(firstCell, endCell),
    quantitiesM: normals.model.quantitiesM(solved.parameters).subarray(firstCell * QUANTITIES),
    weights,
    residualsM: normals.residualsM(solved),
    ofRow: arcs.ofRow,
    cycles: trustsIntegers ? integers.cycles : integers.cycles.map(() => NaN),
    satelliteOfSlot: slots.map(({ satellite }) =>
      slots.findIndex((one) => one.satellite === satellite),
    ),
  });
}

/** East, north and up: the variance of a phase, as the epochs' scatter about the station's path shows it. */
function phaseVariancesM2({ times, offsetsM, cofactors }: Epochs, fit: Fit): number[] {
  const { shifts, best } = fit.attempt;
  const sumsM2 = [0, 0, 0];
  for (let epoch = 0; epoch < times.length; epoch++) {
    const movedM = shifts.length > 0 ? displacementM(shifts, times[epoch], fit.time) : NO_SHIFT;
    for (let axis = 0, at = 3 * epoch; axis < 3; axis++, at++) {
      sumsM2[axis] += (offsetsM[at] - movedM[axis] - fit.offsetM[axis]) ** 2 / cofactors[at];
    }
  }
  return sumsM2.map((sumM2) => Math.max(best.noise.rowM2, sumM2 / times.length || 0));
}

/** Float ambiguities carry the error of the position that they were estimated with. This gives it for a time. */
function floatSigmasM({ shifts, best, baseline }: Attempt): (time: GpsTime) => Enu {
  const known = new Map<string, Enu>();
  return (time) => {
    const factors = shifts.map(
      (one) => Math.round(shareAt(one, time)) - shareAt(one, baseline.session.start),
    );
    const sigmasM = known.get(factors.join()) ?? sigmasOf(sumOfShifts(best, 1, factors));
    known.set(factors.join(), sigmasM);
    return sigmasM;
  };
}

/** A position for each epoch from a time on, with sigmas from the station's own scatter about its path. */
export function epochPositions(
  { mode, origin, hidden }: ModeFit,
  fit: Fit,
  from = -Infinity,
): EpochPositions {
  const { best, arcs } = fit.attempt;
  const all = solveEpochs(fit);
  const { times, offsetsM, cofactors, isFixed } = all;
  const scalesM2 = phaseVariancesM2(all, fit);
  const sigmasOfPathM = floatSigmasM(fit.attempt);
  const lasting = lastingM2(hidden);
  const dilutions = times.map((_, epoch) =>
    Math.sqrt(cofactors[3 * epoch] + cofactors[3 * epoch + 1] + cofactors[3 * epoch + 2]),
  );
  const largestDilution = LARGEST_FIXED_DILUTION * median(dilutions);
  const frame = localFrame(origin);
  const first = Math.max(0, Math.min(bisectLeft(times, from), times.length - FEWEST_GIVEN_EPOCHS));
  const kept: number[] = [];
  const positionsM = new Float64Array(3 * (times.length - first));
  const sigmasM = new Float64Array(positionsM.length);
  for (let epoch = first; epoch < times.length; epoch++) {
    const [at, into] = [3 * epoch, 3 * kept.length];
    const pathM = isFixed[epoch] ? NO_SHIFT : sigmasOfPathM(times[epoch]);
    const position = fromEnu([offsetsM[at], offsetsM[at + 1], offsetsM[at + 2]], origin, frame);
    let totalM2 = 0;
    for (let axis = 0; axis < 3; axis++) {
      const varianceM2 = cofactors[at + axis] * scalesM2[axis] + lasting[axis] + pathM[axis] ** 2;
      positionsM[into + axis] = position[axis];
      sigmasM[into + axis] = Math.sqrt(varianceM2);
      totalM2 += varianceM2;
    }
    if (totalM2 <= LARGEST_SIGMA_M ** 2) kept.push(epoch);
  }
  return {
    mode,
    times: new Float64Array(kept.map((epoch) => times[epoch])),
    positionsM: positionsM.slice(0, 3 * kept.length),
    sigmasM: sigmasM.slice(0, 3 * kept.length),
    fixed: new Uint8Array(
      kept.map((epoch) => Number(isFixed[epoch] && dilutions[epoch] <= largestDilution)),
    ),
    satellites: new Uint8Array(kept.map((epoch) => all.satellites[epoch])),
    correlationS: (arcs.intervalS * best.noise.longRunM2) / best.noise.rowM2,
  };
}
