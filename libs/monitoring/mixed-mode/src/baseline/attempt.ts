import type { Gaussian } from '@groundshift/estimation';
import type { GpsTime } from '@groundshift/geodesy';
import { range } from 'd3-array';
import { adjustFloat, type Estimate, remodel } from '../adjustment/adjustment';
import { type Arcs, selectArcs } from '../adjustment/arcs';
import {
  aboutZero,
  type ParameterBlock,
  frequencyBiasBlocks,
  shiftBlock,
  wanderBlocks,
  zenithBlocks,
} from '../adjustment/blocks';
import { cellLengthS, cutCells } from '../adjustment/cells';
import { levelDifferences } from '../adjustment/equations';
import type { Integers } from '../adjustment/lanes';
import { splitAtSlips } from '../adjustment/slips';
import { enuOf, isStep, LONGEST_STEP_S, type Shift, shiftBlocks } from '../movement/motion';
import { PhaseChanges } from '../movement/sharp-steps';
import { SHARP_EVIDENCE } from '../movement/significance';
import { type Baseline, type Rejection, rejection } from './baseline';
import { holdIntegers } from './held-integers';

/** What the antenna is supposed to have done. */
export interface Hypothesis {
  shifts: Shift[];
  /** The times at which what looked like a step proved to be none. */
  denied: GpsTime[];
}

/** A baseline's float solution under one hypothesis. */
export interface FloatAttempt extends Hypothesis {
  baseline: Baseline;
  arcs: Arcs;
  float: Estimate;
  /** Made when first asked for, since a baseline that only follows another seldom needs them. */
  changes: () => PhaseChanges;
}

/** The same with its integers. */
export interface Attempt extends FloatAttempt {
  integers: Integers;
  /** With the validated integers held; the float solution if there are none. */
  best: Estimate;
}

/** What an attempt has found, without the columns that it was found from. */
export interface Findings extends Pick<Attempt, 'shifts' | 'arcs' | 'integers'> {
  baseline: Pick<Baseline, 'session'>;
  best: Pick<Estimate, 'solved'>;
}

export function findingsOf({ shifts, arcs, integers, baseline, best }: Attempt): Findings {
  return {
    shifts,
    arcs,
    integers,
    baseline: { session: baseline.session },
    best: { solved: best.solved },
  };
}

/** Wide enough to pull no solution by a micrometre. */
const FREE_POSITION = aboutZero([100, 100, 100]);
const FEWEST_SATELLITES = 4;
/** A shift moves the antenna by no more than this within one cell. */
const LARGEST_SHIFT_PER_CELL_M = 0.003;
const MOST_CELLS_PER_SHIFT = 200;

const SINGULAR = rejection('the satellites in view do not determine the position');

/** The position at the session's start comes first, then each shift, with three parameters each. */
export function blocksOf(
  { baseline, arcs }: Pick<FloatAttempt, 'baseline' | 'arcs'>,
  shifts: Shift[],
  position: Gaussian = FREE_POSITION,
): ParameterBlock[] {
  const span = { start: arcs.epochs[0], end: arcs.epochs[arcs.epochs.length - 1] };
  return [
    shiftBlock(position),
    ...shiftBlocks(shifts, baseline.session.start),
    ...(baseline.blocks ?? []),
    ...frequencyBiasBlocks(arcs.list),
    ...wanderBlocks(span, baseline.wanderM),
    ...zenithBlocks(span, baseline.zenithM),
  ];
}

/** The size of the shift that has this place in the estimate's hypothesis. */
export function sizeOf({ solved }: Findings['best'], place: number): Gaussian {
  return solved.marginal(range(3 * place + 3, 3 * place + 6));
}

/** A shift of uncertain times gets a cell for each epoch around them, so that they can be refined. */
function cutsFor(shift: Shift, arcs: Arcs): GpsTime[] {
  const { start, end, sizeM } = shift;
  const count = Math.min(MOST_CELLS_PER_SHIFT, Math.hypot(...sizeM) / LARGEST_SHIFT_PER_CELL_M);
  const within = range(count).map((step) => start + ((end - start) * step) / count);
  const isLoose = !shift.isSharp && !shift.isGiven && end - start <= LONGEST_STEP_S;
  const reachS = isLoose ? cellLengthS(arcs) : -1;
  const near = arcs.epochs.filter(
    (time) => Math.min(Math.abs(time - start), Math.abs(time - end)) <= reachS,
  );
  return [start, end, ...within, ...near];
}

function tooLittleData({ session }: Baseline, { list, epochs }: Arcs): Rejection | undefined {
  if (!epochs.some((time) => time >= session.start && time < session.end)) {
    return rejection('no satellite keeps an unbroken phase for three epochs');
  }
  const inSession = list.filter(({ start, end }) => end >= session.start && start < session.end);
  const { size } = new Set(inSession.map(({ satellite }) => satellite));
  return size < FEWEST_SATELLITES
    ? rejection(`only ${size} satellites are usable; ${FEWEST_SATELLITES} are needed`)
    : undefined;
}

/** Cuts the arcs and adjusts. Steps that are large enough to pass for slips join the hypothesis. */
export function attemptFloat(
  baseline: Baseline,
  { shifts: supposed, denied }: Hypothesis,
): FloatAttempt | Rejection {
  const { sights, carriers, session, valuesM, weights } = baseline;
  const tracks = splitAtSlips(baseline, { known: supposed.filter(isStep), denied });
  const arcs = selectArcs(sights.rows, carriers, tracks.arcOfRow);
  const refusal = tooLittleData(baseline, arcs);
  if (refusal) return refusal;
  const isNew = ({ start }: { start: GpsTime }): boolean =>
    !supposed.some((one) => isStep(one) && one.start === start);
  const tracked = tracks.steps
    .filter(isNew)
    .map((step): Shift => ({ ...step, end: step.start, isSharp: false }));
  const all = [...supposed, ...tracked];
  const cuts = [session.start, session.end, ...all.flatMap((one) => cutsFor(one, arcs))];
  const cells = cutCells(sights.rows, arcs, cuts);
  const differences = levelDifferences({ sights, arcs, cells, valuesM, weights });
  const free = all.map((one) => (one.isGiven ? one : { ...one, prior: undefined }));
  const first = adjustFloat(differences, blocksOf({ baseline, arcs }, free));
  if (!first) return SINGULAR;
  const residualsM = all.length > 0 ? first.normals.residualsM(first.solved) : first.residualsM;
  let made: PhaseChanges | undefined;
  const changes = (): PhaseChanges =>
    (made ??= new PhaseChanges(differences, residualsM, baseline.seams));
  const shifts = free.map((one, place): Shift => {
    if (one.prior) return one;
    const sizeM = enuOf(sizeOf(first, place));
    const sharp = isStep(one) ? changes().at(one.start, sizeM) : undefined;
    // At a time that only the positions suggest, the changes of phase may well miss the step.
    return sharp && one.isSharp !== undefined
      ? {
          ...one,
          sizeM: enuOf(sharp.size),
          prior: sharp.size,
          isSharp: one.isSharp || sharp.evidence >= SHARP_EVIDENCE,
        }
      : {
          ...one,
          sizeM,
          isAtBreak: isStep(one) && arcs.spells.some(({ start }) => start === one.start),
        };
  });
  const float = all.length > 0 ? remodel(first, blocksOf({ baseline, arcs }, shifts)) : first;
  return float ? { baseline, arcs, shifts, denied, float, changes } : SINGULAR;
}

export function fixAttempt(attempt: FloatAttempt): Attempt {
  const { baseline, float } = attempt;
  const knowing = (position: Gaussian): Estimate =>
    remodel(float, blocksOf(attempt, attempt.shifts, position)) ?? float;
  const integers = baseline.resolve(float, knowing);
  const best = holdIntegers(float, integers) ?? float;
  const shifts = attempt.shifts.map((one, place) => ({
    ...one,
    sizeM: enuOf(sizeOf(best, place)),
  }));
  return { ...attempt, shifts, integers, best };
}

/** Undefined if the hypothesis leaves nothing to solve. */
export function attemptAgain(baseline: Baseline, hypothesis: Hypothesis): Attempt | undefined {
  const float = attemptFloat(baseline, hypothesis);
  return 'reason' in float ? undefined : fixAttempt(float);
}
