import { WILD_COST } from '../../src/constants';
import { Doubles, doubles } from '../arrays';
import { isSecondBand, Sights } from '../rows';
import { ShiftFit } from './shift-fit';

/*
 * Each explanation has a cost: twice the negative logarithm of its likelihood. A satellite that fits
 * costs its squared misfit, and each event costs the more the rarer it is.
 */
const STEP_COST: f64 = 30;
const SLIP_COST: f64 = 6;
const HALF_SLIP_COST: f64 = 8;

/** With one satellite to spare, two that slip could pass for a step. */
export function unprovenCost(fit: ShiftFit): f64 {
  return fit.freedom > 1 ? 0 : 15;
}

/** A step must leave each satellite this near, in sigmas or in metres. */
const FITTING_SIGMAS: f64 = 4;
const FITTING_M: f64 = 0.02;
/** No more than this share of the satellites may slip in the moment of a step. */
const LARGEST_SLIPPED_SHARE: f64 = 1.0 / 3;

function squareBeyond(misfitM: f64, lengthM: f64): f64 {
  return (misfitM - lengthM * Math.round(misfitM / lengthM)) ** 2;
}

function costOf(misfitM: f64, weight: f64, cycleM: f64): f64 {
  const slip = min(
    SLIP_COST + weight * squareBeyond(misfitM, cycleM),
    HALF_SLIP_COST + weight * squareBeyond(misfitM, cycleM / 2),
  );
  return min(min(weight * misfitM ** 2, WILD_COST), isNaN(slip) ? Infinity : slip);
}

/**
 * A step changes every satellite's phase at once, each by its line of sight. A slip changes one
 * satellite's by whole or half cycles.
 */
export class StepOrSlips {
  readonly fit: ShiftFit;
  private readonly weights: Doubles;
  private readonly cyclesM: Doubles;

  constructor(sights: Sights) {
    this.fit = new ShiftFit(sights);
    this.weights = doubles(sights.rows.channelOfSlot.length);
    this.cyclesM = doubles(sights.rows.channelOfSlot.length);
  }

  /**
   * Adds a phase's change since the epoch before, less the median change of its channel. `weight` is the
   * inverse of its variance, and `cycleM` the length of a slip by one cycle, or NaN.
   */
  add(row: i32, changeM: f64, weight: f64, cycleM: f64): void {
    this.weights[this.fit.count] = weight;
    this.cyclesM[this.fit.count] = cycleM;
    this.fit.add(row, changeM, weight);
  }

  /** Whether a step explains the changes better than slips do. It is then the shift of `fit`. */
  isStep(): bool {
    const fit = this.fit;
    const stillCost = this.totalCost(fit.valuesM);
    if (stillCost <= STEP_COST) return false;
    for (let slipped = 0; slipped <= LARGEST_SLIPPED_SHARE * fit.count; slipped++) {
      if (!fit.solve() || fit.freedom < (slipped > 0 ? 2 : 1)) return false;
      if (this.fitsAll()) {
        return this.totalCost(fit.residualsM) + STEP_COST + unprovenCost(fit) < stillCost;
      }
      const worst = fit.worst();
      if (worst < 0) return false;
      fit.weights[worst] = 0;
    }
    return false;
  }

  /** A satellite that slips does so in both its bands, so only the first band's costs count. */
  private totalCost(misfitsM: Doubles): f64 {
    let total: f64 = 0;
    for (let place = 0; place < this.fit.count; place++) {
      const cost = costOf(misfitsM[place], this.weights[place], this.cyclesM[place]);
      if (!isSecondBand(this.fit.channels[place]) && !isNaN(cost)) total += cost;
    }
    return total;
  }

  private fitsAll(): bool {
    for (let place = 0; place < this.fit.count; place++) {
      const residualM = Math.abs(this.fit.residualsM[place]);
      const sigmas = residualM * Math.sqrt(this.fit.weights[place]);
      if (!(sigmas <= FITTING_SIGMAS || residualM <= FITTING_M)) return false;
    }
    return true;
  }
}
