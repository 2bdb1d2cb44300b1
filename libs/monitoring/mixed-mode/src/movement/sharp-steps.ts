import type { Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime } from '@groundshift/geodesy';
import { bisectLeft, mean } from 'd3-array';
import type { Differences } from '../adjustment/equations';
import { ShiftFit } from '../adjustment/shift-fit';
import { phaseChangeM } from '../adjustment/sights';
import { unprovenCost, WILD_COST } from '../adjustment/step-or-slips';
import { isSecondBand } from '../sky/channels';
import { channelOfRow } from '../sky/rows';
import { NO_SHIFT } from './motion';

/*
 * A step shows far more sharply in the change of each phase than in positions, and needs no integers.
 * Each arc's residuals are taken as a random walk under white noise. One Kalman filter gives their
 * level before each epoch and another, running backwards, their level from that epoch on. Each filter
 * also measures the arc's noise on its own side, so a step never raises the noise that it is judged by.
 */

/** A step, as the changes of phase over one epoch show it. */
export interface SharpStep {
  time: GpsTime;
  size: Gaussian;
  /** Twice the logarithm of the ratio of its likelihood to that of a still antenna. */
  evidence: number;
}

/** Errors have heavier tails than normal ones, so no single satellite can make a step. */
const STUDENT_FREEDOM = 6;
const REWEIGHTINGS = 4;
/** An arc's noise is followed over about this many rows. */
const NOISE_MEMORY_ROWS = 12;
/** The usual noise counts as this many rows. */
const USUAL_NOISE_ROWS = 6;
/** One wild row may count for no more than this many times the usual variance. */
const LARGEST_VARIANCE_RATIO = 25;
/** At least this share of a change's variance is taken to last. */
const LEAST_WALK_SHARE = 0.05;
/** No receiver is better; it keeps noiseless data from being trusted without bound. */
const LEAST_CHANGE_M = 0.001;
/** Amid plasma bubbles or storms, the tails are heavier too: each factor e beyond a calm roughness costs this evidence. */
const TURBULENCE_COST = 12;
const CALM_RATIO = 2;
/** One epoch by itself may be a spike. */
const FEWEST_ROWS_EACH_SIDE = 2;

interface Roughness {
  /** The variance, at unit weight, that the walk gains from row to row, and that of the white noise. */
  walkM2: number;
  whiteM2: number;
}

/** From the mean sizes of the changes over one row and over two. */
function measureRoughness({ arcs, weights }: Differences, residualsM: Float64Array): Roughness {
  const lastM = new Float64Array(arcs.list.length).fill(NaN);
  const earlierM = lastM.slice();
  let overOneM = 0;
  let overTwoM = 0;
  let count = 0;
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    const arc = arcs.ofRow[row];
    if (!Number.isNaN(earlierM[arc])) {
      const scale = Math.sqrt(weights[row]);
      overOneM += scale * Math.abs(residualsM[row] - lastM[arc]);
      overTwoM += scale * Math.abs(residualsM[row] - earlierM[arc]);
      count++;
    }
    earlierM[arc] = lastM[arc];
    lastM[arc] = residualsM[row];
  }
  const [oneM2, twoM2] = [overOneM, overTwoM].map((sumM) =>
    Math.max(LEAST_CHANGE_M ** 2, (Math.PI / 2) * (sumM / count) ** 2 || 0),
  );
  const walkM2 = Math.min(oneM2, Math.max(twoM2 - oneM2, LEAST_WALK_SHARE * oneM2));
  return { walkM2, whiteM2: (oneM2 - walkM2) / 2 };
}

/** One direction's filters, one for each arc. */
class Levels {
  readonly levelsM: Float64Array;
  readonly variancesM2: Float64Array;
  /** The sum of the recent squared innovations, each in units of its expected variance, and their number. */
  readonly surprises: Float64Array;
  readonly surpriseRows: Float64Array;
  readonly rows: Int32Array;

  constructor(
    arcCount: number,
    private readonly roughness: Roughness,
  ) {
    this.levelsM = new Float64Array(arcCount);
    this.variancesM2 = new Float64Array(arcCount);
    this.surprises = new Float64Array(arcCount);
    this.surpriseRows = new Float64Array(arcCount);
    this.rows = new Int32Array(arcCount);
  }

  update(arc: number, valueM: number, weight: number): void {
    const whiteM2 = this.roughness.whiteM2 / weight;
    if (this.rows[arc]++ === 0) {
      this.levelsM[arc] = valueM;
      this.variancesM2[arc] = whiteM2;
      return;
    }
    const aheadM2 = this.variancesM2[arc] + this.roughness.walkM2 / weight;
    const inverse = 1 / (aheadM2 + whiteM2);
    const innovationM = valueM - this.levelsM[arc];
    const surprise = Math.min(LARGEST_VARIANCE_RATIO, innovationM * innovationM * inverse);
    this.levelsM[arc] += aheadM2 * inverse * innovationM;
    this.variancesM2[arc] = aheadM2 * inverse * whiteM2;
    this.surprises[arc] += surprise - this.surprises[arc] / NOISE_MEMORY_ROWS;
    this.surpriseRows[arc] += 1 - this.surpriseRows[arc] / NOISE_MEMORY_ROWS;
  }
}

/** The change of each residual's level at each epoch. */
export class PhaseChanges {
  readonly roughness: Roughness;
  private readonly changesM: Float64Array;
  /** The inverse variances of the changes; zero where an arc has too little on one side. */
  private readonly weights: Float64Array;
  /** How many times rougher than usual each row's arc is on both sides of it. */
  private readonly ratios: Float32Array;
  private readonly fit: ShiftFit;

  /** `seams` marks the rows whose phase is made otherwise than that of the row before. */
  constructor(
    private readonly differences: Differences,
    private readonly residualsM: Float64Array,
    private readonly seams?: Uint8Array,
  ) {
    const { arcs, weights: expected } = differences;
    const roughness = (this.roughness = measureRoughness(differences, residualsM));
    const size = expected.length;
    const changesM = (this.changesM = new Float64Array(size));
    const weights = (this.weights = new Float64Array(size));
    const surprises = new Float32Array(size);
    const surpriseRows = new Float32Array(size);
    this.ratios = new Float32Array(size);
    this.fit = new ShiftFit(differences.sights);

    // Until the second pass, `weights` holds the variance of the level before each row.
    const before = new Levels(arcs.list.length, roughness);
    for (let row = 0; row < size; row++) {
      if (expected[row] === 0) continue;
      const arc = arcs.ofRow[row];
      if (seams?.[row]) before.rows[arc] = 0;
      if (before.rows[arc] >= FEWEST_ROWS_EACH_SIDE) {
        changesM[row] = -before.levelsM[arc];
        weights[row] = before.variancesM2[arc] + roughness.walkM2 / expected[row];
        surprises[row] = before.surprises[arc];
        surpriseRows[row] = before.surpriseRows[arc];
      }
      before.update(arc, residualsM[row], expected[row]);
    }
    const after = new Levels(arcs.list.length, roughness);
    for (let row = size - 1; row >= 0; row--) {
      if (expected[row] === 0) continue;
      const arc = arcs.ofRow[row];
      after.update(arc, residualsM[row], expected[row]);
      const ratio =
        (USUAL_NOISE_ROWS + surprises[row] + after.surprises[arc]) /
        (USUAL_NOISE_ROWS + surpriseRows[row] + after.surpriseRows[arc]);
      const isUsable = weights[row] > 0 && after.rows[arc] >= FEWEST_ROWS_EACH_SIDE;
      this.ratios[row] = ratio;
      changesM[row] += after.levelsM[arc];
      weights[row] = isUsable ? 1 / (ratio * (weights[row] + after.variancesM2[arc])) : 0;
      if (seams?.[row]) after.rows[arc] = 0;
    }
  }

  /** The epochs at which a step has at least this much evidence. */
  find(leastEvidence: number): SharpStep[] {
    const { epochs } = this.differences.sights.rows;
    const steps: SharpStep[] = [];
    for (let epoch = 0; epoch < epochs.length; epoch++) {
      // Heavy tails can only lower the evidence, so most epochs need no more than one plain fit.
      if (!this.load(epoch, NO_SHIFT) || this.fit.gain < leastEvidence) continue;
      const step = this.weigh(epoch);
      if (step.evidence >= leastEvidence) steps.push(step);
    }
    return steps;
  }

  /** The step at an epoch, of which `removedM` is already out of the residuals. Undefined at a break. */
  at(time: GpsTime, removedM: Enu = NO_SHIFT): SharpStep | undefined {
    const epoch = bisectLeft(this.differences.sights.rows.epochs, time);
    return this.load(epoch, removedM) ? this.weigh(epoch) : undefined;
  }

  /** The same with any jump at some epochs taken out, so that it does not echo in the epochs around. */
  smoothedAt(times: GpsTime[]): PhaseChanges {
    const { rows, partials } = this.differences.sights;
    const jumps = times.flatMap((time) => this.at(time) ?? []);
    if (jumps.length === 0) return this;
    const residualsM = this.residualsM.slice();
    for (const { time, size } of jumps) {
      for (let row = rows.epochStart[bisectLeft(rows.epochs, time)]; row < rows.rowCount; row++) {
        residualsM[row] -= phaseChangeM(partials, row, size.mean);
      }
    }
    return new PhaseChanges(this.differences, residualsM, this.seams);
  }

  private load(epoch: number, removedM: Enu): boolean {
    const { fit, changesM, weights } = this;
    const { rows, partials } = this.differences.sights;
    fit.count = 0;
    for (let row = rows.epochStart[epoch]; row < rows.epochStart[epoch + 1]; row++) {
      if (weights[row] === 0) continue;
      const backM = removedM === NO_SHIFT ? 0 : phaseChangeM(partials, row, removedM);
      fit.add(row, changesM[row] + backM, weights[row]);
    }
    return fit.solve() && fit.freedom >= 1;
  }

  /** Fits the loaded epoch with and without a step, each time with Student's errors. */
  private weigh(epoch: number): SharpStep {
    const { fit } = this;
    const expected = fit.weights.slice(0, fit.count);
    const costOf = (misfitsM: Float64Array): number => {
      fit.weights.set(expected);
      let cost = 0;
      for (let round = 0; round < REWEIGHTINGS; round++) {
        fit.solve();
        cost = 0;
        expected.forEach((weight, place) => {
          const excess = 1 + (weight * misfitsM[place] ** 2) / STUDENT_FREEDOM;
          fit.weights[place] = weight / excess;
          cost += Math.min(WILD_COST, (STUDENT_FREEDOM + 1) * Math.log(excess));
        });
      }
      return cost;
    };
    const { rows } = this.differences.sights;
    const turbulence = mean(fit.rows.subarray(0, fit.count), (row) => this.ratios[row]) ?? 1;
    const turbulenceCost = TURBULENCE_COST * Math.log(Math.max(1, turbulence / CALM_RATIO));
    // A satellite's two bands share most of their errors, so together they prove no more than one.
    const bands = isSecondBand(channelOfRow(rows, fit.rows[fit.count - 1])) ? 2 : 1;
    const evidence =
      (costOf(fit.stillM) - costOf(fit.residualsM)) / bands - unprovenCost(fit) - turbulenceCost;
    return { time: rows.epochs[epoch], size: fit.shift(), evidence };
  }
}
