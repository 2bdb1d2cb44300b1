import { WILD_COST } from '../../src/constants';
import { ShiftFit } from '../adjustment/shift-fit';
import { unprovenCost } from '../adjustment/step-or-slips';
import { Doubles, float64s, Floats } from '../arrays';
import { isSecondBand, phaseChangeM, Sights } from '../rows';

/** Errors have heavier tails than normal ones, so no single satellite can make a step. */
const STUDENT_FREEDOM: f64 = 6;
const REWEIGHTINGS = 4;
/** Amid plasma bubbles or storms, the tails are heavier too: each factor e beyond a calm roughness costs this evidence. */
const TURBULENCE_COST: f64 = 12;
const CALM_RATIO: f64 = 2;

/** What `phaseChanges` returned. */
class Changes {
  changesM!: Doubles;
  weights!: Doubles;
  ratios!: Floats;
}

class Size {
  mean!: Float64Array;
  covariance!: Float64Array;
}

class SharpStep {
  time: f64 = 0;
  size!: Size;
  evidence: f64 = 0;
}

/** Fits the loaded epoch with Student's errors. `misfitsM` are the fit's own, with or without its shift. */
function studentCost(fit: ShiftFit, expected: Doubles, misfitsM: Doubles): f64 {
  for (let place = 0; place < fit.count; place++) fit.weights[place] = expected[fit.rows[place]];
  let cost: f64 = 0;
  for (let round = 0; round < REWEIGHTINGS; round++) {
    fit.solve();
    cost = 0;
    for (let place = 0; place < fit.count; place++) {
      const weight = expected[fit.rows[place]];
      const excess: f64 = 1 + (weight * misfitsM[place] ** 2) / STUDENT_FREEDOM;
      fit.weights[place] = weight / excess;
      cost += min(WILD_COST, (STUDENT_FREEDOM + 1) * Math.log(excess));
    }
  }
  return cost;
}

/** Fits the loaded epoch without a step and with one. */
function weigh(fit: ShiftFit, changes: Changes, time: f64): SharpStep {
  let ratios: f64 = 0;
  for (let place = 0; place < fit.count; place++) ratios += changes.ratios[fit.rows[place]];
  const turbulenceCost = TURBULENCE_COST * Math.log(max(ratios / fit.count / CALM_RATIO, 1));
  // A satellite's two bands share most of their errors, so together they prove no more than one.
  const bands: f64 = isSecondBand(fit.channels[fit.count - 1]) ? 2 : 1;
  const stillCost = studentCost(fit, changes.weights, fit.stillM);
  const stepCost = studentCost(fit, changes.weights, fit.residualsM);
  return {
    time,
    size: {
      mean: float64s(fit.shiftM.slice<Doubles>()),
      covariance: float64s(fit.cofactors.slice<Doubles>()),
    },
    evidence: (stillCost - stepCost) / bands - unprovenCost(fit) - turbulenceCost,
  };
}

function load(fit: ShiftFit, sights: Sights, changes: Changes, epoch: i32): bool {
  const epochStart = sights.rows.epochStart;
  fit.load(epochStart[epoch], epochStart[epoch + 1], changes.changesM, changes.weights);
  return fit.solve() && fit.freedom >= 1;
}

/** The epochs at which a step has at least this much evidence. */
export function findSharpSteps(sights: Sights, changes: Changes, leastEvidence: f64): SharpStep[] {
  const epochs = sights.rows.epochTime;
  const fit = new ShiftFit(sights);
  const steps: SharpStep[] = [];
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    // Heavy tails can only lower the evidence, so most epochs need no more than one plain fit.
    if (!load(fit, sights, changes, epoch) || fit.gain < leastEvidence) continue;
    const step = weigh(fit, changes, epochs[epoch]);
    if (step.evidence >= leastEvidence) steps.push(step);
  }
  return steps;
}

/** The step at an epoch, of which `removedM` is already out of the residuals. Null at a break. */
export function sharpStepAt(
  sights: Sights,
  changes: Changes,
  epoch: i32,
  removedM: Doubles,
): SharpStep | null {
  const rows = sights.rows;
  if (epoch >= rows.epochTime.length) return null;
  for (let row = rows.epochStart[epoch]; row < rows.epochStart[epoch + 1]; row++) {
    changes.changesM[row] += phaseChangeM(sights.partials, row, removedM);
  }
  const fit = new ShiftFit(sights);
  return load(fit, sights, changes, epoch) ? weigh(fit, changes, rows.epochTime[epoch]) : null;
}
