import { marginal } from '@groundshift/estimation';
import type { Enu } from '@groundshift/geodesy';
import { group, sum } from 'd3-array';
import { adjust, type Estimate } from '../adjustment/adjustment';
import type { Lane } from '../adjustment/ambiguities';
import type { Arcs } from '../adjustment/arcs';
import type { Priors } from '../adjustment/design';
import type { Equations } from '../adjustment/equations';
import { rowsWithin, type Slot } from '../sky/rows';

/** A rover's position in one session, relative to where it was reduced. */
export interface Fit {
  status: 'fixed' | 'float';
  offsetM: Enu;
  /** East, north and up, 3 by 3, from the measured noise alone. */
  covarianceM2: Float64Array;
  fixedShare: number;
  epochs: number;
  durationS: number;
  residualRmsM: number;
  arcs: Arcs;
  /** The first band's, for each arc less its datum's. NaN where they are not validated. */
  cycles: Float64Array;
}

export interface Rejection {
  status: 'rejected';
  reason: string;
}

/** Validated cycles of each arc less its datum's, NaN where there are none, and their lanes. */
export interface Integers {
  cycles: Float64Array;
  lanes: (Lane | undefined)[];
}

const SHORTEST_DURATION_S = 600;
const FEWEST_SATELLITES = 4;
/** With less, the float ambiguities that remain decide too much of the position. */
const LEAST_FIXED_SHARE = 0.6;
/** A fixed arc whose mean residual is this large does not belong on its integer. */
const LARGEST_MEAN_RESIDUAL_CYCLES = 0.25;

export function rejection(reason: string): Rejection {
  return { status: 'rejected', reason };
}

export const SINGULAR = rejection('the satellites in view do not determine the position');

/** What the session itself holds; the equations may reach beyond it. */
function sessionUse({ design, arcs, weights }: Equations): { arcRows: Int32Array; epochs: number } {
  const { rows, session } = design;
  const { first, end } = rowsWithin(rows, session);
  const arcRows = new Int32Array(arcs.list.length);
  let epochs = 0;
  for (let epoch = 0; epoch < rows.epochs.length; epoch++) {
    if (rows.epochStart[epoch] < first || rows.epochStart[epoch] >= end) continue;
    let used = 0;
    for (let row = rows.epochStart[epoch]; row < rows.epochStart[epoch + 1]; row++) {
      if (weights[row] === 0) continue;
      arcRows[arcs.ofRow[row]]++;
      used = 1;
    }
    epochs += used;
  }
  return { arcRows, epochs };
}

/** Why the session cannot be solved, if so. */
export function tooLittleData(equations: Equations): Rejection | undefined {
  const { list, intervalS } = equations.arcs;
  const { arcRows, epochs } = sessionUse(equations);
  if (epochs === 0) return rejection('no satellite keeps an unbroken phase for two minutes');
  const durationS = epochs * intervalS;
  if (durationS < SHORTEST_DURATION_S) {
    const minutes = (durationS / 60).toFixed(1);
    return rejection(
      `only ${minutes} minutes of usable phase; ${SHORTEST_DURATION_S / 60} are needed`,
    );
  }
  const satellites = new Set(list.filter((_, arc) => arcRows[arc] > 0).map((arc) => arc.satellite));
  return satellites.size < FEWEST_SATELLITES
    ? rejection(`only ${satellites.size} satellites are usable; ${FEWEST_SATELLITES} are needed`)
    : undefined;
}

function meanResidualsM({ arcs, weights }: Equations, { residualsM }: Estimate): Float64Array {
  const sums = new Float64Array(arcs.list.length);
  const totals = new Float64Array(arcs.list.length);
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    sums[arcs.ofRow[row]] += weights[row] * residualsM[row];
    totals[arcs.ofRow[row]] += weights[row];
  }
  return sums.map((value, arc) => value / totals[arc]);
}

/** Lets go of the integers of arcs that were the only fixed ones to their datum. */
function releaseLoneArcs({ arcs }: Equations, cycles: Float64Array): void {
  const fixedCount = new Int32Array(cycles.length);
  arcs.list.forEach(({ datum }, arc) => (fixedCount[datum] += Number.isNaN(cycles[arc]) ? 0 : 1));
  arcs.list.forEach(({ datum }, arc) => fixedCount[datum] === 1 && (cycles[arc] = NaN));
}

/** Adjusts with the integers held, and lets go, in `cycles`, of those that then misfit. */
function holdIntegers(
  equations: Equations,
  priors: Priors,
  float: Estimate,
  { cycles, lanes }: Integers,
): Estimate | undefined {
  const { list } = equations.arcs;
  for (;;) {
    releaseLoneArcs(equations, cycles);
    if (cycles.every(Number.isNaN)) return undefined;
    const linked = new Set(list.filter((_, arc) => !Number.isNaN(cycles[arc])).map((a) => a.datum));
    const heldM = cycles.map((value, arc) => {
      if (list[arc].datum === arc) return linked.has(arc) ? value : 0;
      const lane = lanes[arc];
      return lane ? lane.offsetM + value * lane.wavelengthM : NaN;
    });
    const fixed = adjust(equations, priors, { heldM, noise: float.noise });
    if (!fixed) return undefined;
    const misfits = meanResidualsM(equations, fixed).map((meanM, arc) => {
      const stepM = (lanes[arc]?.wavelengthM ?? NaN) * (list[arc].halfCycle ? 0.5 : 1);
      return Number.isNaN(cycles[arc]) ? 0 : Math.abs(meanM) / stepM;
    });
    if (!misfits.some((misfit) => misfit > LARGEST_MEAN_RESIDUAL_CYCLES)) return fixed;
    misfits.forEach((misfit, arc) => misfit > LARGEST_MEAN_RESIDUAL_CYCLES && (cycles[arc] = NaN));
  }
}

function residualRmsM({ design, weights }: Equations, { residualsM }: Estimate): number {
  const { first, end } = rowsWithin(design.rows, design.session);
  let squaresM2 = 0;
  let count = 0;
  for (let row = first; row < end; row++) {
    if (weights[row] === 0) continue;
    squaresM2 += residualsM[row] * residualsM[row];
    count++;
  }
  return Math.sqrt(squaresM2 / count);
}

/** An arc's part in the session. */
interface UsedArc extends Slot {
  rows: number;
  fixed: boolean;
}

function fixedShare(arcs: UsedArc[]): number {
  return sum(arcs, ({ rows, fixed }) => (fixed ? rows : 0)) / sum(arcs, ({ rows }) => rows);
}

/** One system that could give a fixed position alone is enough, whatever the others do. */
function isMostlyFixed(arcs: UsedArc[]): boolean {
  const standsAlone = (own: UsedArc[]): boolean =>
    fixedShare(own) >= LEAST_FIXED_SHARE &&
    new Set(own.flatMap(({ satellite, fixed }) => (fixed ? satellite : []))).size >
      FEWEST_SATELLITES;
  return (
    fixedShare(arcs) >= LEAST_FIXED_SHARE ||
    [...group(arcs, ({ channel }) => channel).values()].some(standsAlone)
  );
}

/** The fixed solution if enough integers hold, or else the float one. It updates `integers.cycles`. */
export function concludeFit(
  equations: Equations,
  priors: Priors,
  float: Estimate,
  integers: Integers,
): Fit {
  const fixed = holdIntegers(equations, priors, float, integers);
  if (!fixed) integers.cycles.fill(NaN);
  const { arcRows, epochs } = sessionUse(equations);
  const used = equations.arcs.list.flatMap(({ satellite, channel }, arc) =>
    arcRows[arc] > 0
      ? { satellite, channel, rows: arcRows[arc], fixed: !Number.isNaN(integers.cycles[arc]) }
      : [],
  );
  const chosen = fixed && isMostlyFixed(used) ? fixed : float;
  const { mean, covariance } = marginal(chosen.free, [0, 1, 2]);
  return {
    status: chosen === float ? 'float' : 'fixed',
    offsetM: [mean[0], mean[1], mean[2]],
    covarianceM2: covariance,
    fixedShare: chosen === float ? 0 : fixedShare(used),
    epochs,
    durationS: epochs * equations.arcs.intervalS,
    residualRmsM: residualRmsM(equations, chosen),
    arcs: equations.arcs,
    cycles: integers.cycles,
  };
}
