import type { Enu } from '@groundshift/geodesy';
import { sum } from 'd3-array';
import { ShiftFit } from './shift-fit';
import type { Sights } from './sights';

/** A phase's change since the epoch before, less the median change of its channel. */
export interface Change {
  row: number;
  changeM: number;
  /** The inverse of its variance. */
  weight: number;
  /** The length of a slip by one cycle, if it is known. */
  cycleM?: number;
  isSecondBand: boolean;
}

/*
 * Each explanation has a cost: twice the negative logarithm of its likelihood. A satellite that fits
 * costs its squared misfit, and each event costs the more the rarer it is.
 */
const STEP_COST = 30;
const SLIP_COST = 6;
const HALF_SLIP_COST = 8;
export const WILD_COST = 20;
/** With one satellite to spare, two that slip could pass for a step. */
export function unprovenCost({ freedom }: ShiftFit): number {
  return freedom > 1 ? 0 : 15;
}
/** A step must leave each satellite this near, in sigmas or in metres. */
const FITTING_SIGMAS = 4;
const FITTING_M = 0.02;
/** No more than this share of the satellites may slip in the moment of a step. */
const LARGEST_SLIPPED_SHARE = 1 / 3;

function costOf(misfitM: number, { weight, cycleM = NaN }: Change): number {
  const beyond = (lengthM: number): number =>
    weight * (misfitM - lengthM * Math.round(misfitM / lengthM)) ** 2;
  const slip = Math.min(SLIP_COST + beyond(cycleM), HALF_SLIP_COST + beyond(cycleM / 2));
  return Math.min(weight * misfitM ** 2, WILD_COST, Number.isNaN(slip) ? Infinity : slip);
}

/**
 * A step changes every satellite's phase at once, each by its line of sight. A slip changes one
 * satellite's by whole or half cycles.
 */
export class StepOrSlips {
  private readonly fit: ShiftFit;

  constructor(sights: Sights) {
    this.fit = new ShiftFit(sights);
  }

  /** The step that explains one epoch's changes better than slips do, if there is one. */
  step(changes: Change[]): Enu | undefined {
    // A satellite that slips does so in both its bands, so only the first band's costs count.
    const totalCost = (misfitM: (place: number) => number): number =>
      sum(changes, (change, place) => (change.isSecondBand ? 0 : costOf(misfitM(place), change)));
    const stillCost = totalCost((place) => changes[place].changeM);
    if (stillCost <= STEP_COST) return undefined;
    const { fit } = this;
    fit.count = 0;
    for (const { row, changeM, weight } of changes) fit.add(row, changeM, weight);
    for (let slipped = 0; slipped <= LARGEST_SLIPPED_SHARE * changes.length; slipped++) {
      if (!fit.solve() || fit.freedom < (slipped > 0 ? 2 : 1)) return undefined;
      const fits = changes.every((_, place) => {
        const residualM = Math.abs(fit.residualsM[place]);
        const sigmas = residualM * Math.sqrt(fit.weights[place]);
        return sigmas <= FITTING_SIGMAS || residualM <= FITTING_M;
      });
      if (fits) {
        const cost = totalCost((place) => fit.residualsM[place]);
        const [east, north, up] = fit.shiftM;
        return cost + STEP_COST + unprovenCost(fit) < stillCost ? [east, north, up] : undefined;
      }
      fit.weights[fit.worst()] = 0;
    }
    return undefined;
  }
}
