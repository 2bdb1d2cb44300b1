import { combined, type Gaussian } from '@groundshift/estimation';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { MovementKind } from '@groundshift/solutions';
import { range } from 'd3-array';
import { withWeights } from '../adjustment/adjustment';
import { FLOAT_VARIANCE_RATIO } from '../adjustment/noise';
import type { Attempt, Findings } from '../baseline/attempt';
import { isStep, LONGEST_STEP_S, type Shift, shareAt } from './motion';
import { fixedWeightShare, RELIABLY_FIXED } from './proposals';
import { isSlowMovement, NEEDED_CHI_SQUARE, relativeSize, strengthOf } from './significance';

/** Shifts that follow each other so closely that they are one movement. */
export interface Episode extends TimeSpan {
  kind: MovementKind;
  shifts: Shift[];
}

const LONGEST_PAUSE_IN_STEP_S = 120;
const LONGEST_PAUSE_IN_CREEP_S = 1800;

function join(episodes: Episode[], pauseS: number): Episode[] {
  const joined: Episode[] = [];
  for (const one of episodes.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (!last || one.start > last.end + pauseS) joined.push({ ...one });
    else
      Object.assign(last, {
        end: Math.max(last.end, one.end),
        shifts: [...last.shifts, ...one.shifts],
      });
  }
  return joined;
}

/** In order of time. A steady shift that is soon over counts as a step. */
export function episodesOf({ shifts, arcs }: Pick<Attempt, 'shifts' | 'arcs'>): Episode[] {
  const alone = (one: Shift): Episode => ({
    kind: isStep(one) ? 'step' : 'creep',
    start: one.start,
    end: one.end,
    shifts: [one],
  });
  const steady = join(shifts.filter((one) => !isStep(one)).map(alone), LONGEST_PAUSE_IN_CREEP_S);
  const isSoonOver = ({ start, end }: Episode): boolean =>
    end - start <= LONGEST_STEP_S &&
    start > arcs.epochs[0] &&
    end < arcs.epochs[arcs.epochs.length - 1];
  const steps = [
    ...shifts.filter(isStep).map(alone),
    ...steady.filter(isSoonOver).map((one): Episode => ({ ...one, kind: 'step' })),
  ];
  return [
    ...join(steps, LONGEST_PAUSE_IN_STEP_S),
    ...steady.filter((one) => !isSoonOver(one)),
  ].sort((a, b) => a.start - b.start);
}

/** `position` times the position at the session's start, and each shift times its factor. */
export function sumOfShifts(
  { solved }: Findings['best'],
  position: number,
  factors: number[],
): Gaussian {
  const all = [position, ...factors];
  const along = (axis: number): number[] =>
    all.flatMap((factor) => [0, 1, 2].map((own) => (own === axis ? factor : 0)));
  return combined(solved.marginal(range(3 * all.length)), [0, 1, 2].map(along));
}

/** How far an episode moved the antenna, or the part of that between two times. */
export function sizeOfEpisode(
  { shifts, best }: Findings,
  episode: Episode,
  [from, to]: GpsTime[] = [-Infinity, Infinity],
): Gaussian {
  const factors = shifts.map((one) =>
    episode.shifts.includes(one) ? shareAt(one, to) - shareAt(one, from) : 0,
  );
  return sumOfShifts(best, 0, factors);
}

/**
 * Whether a short episode vanishes without one of the satellites that are tracked through it. With few
 * satellites, a slip that is too gradual to be seen can pass for a shift.
 */
function hangsOnOneSatellite(attempt: Attempt, episode: Episode): boolean {
  if (episode.end - episode.start > LONGEST_STEP_S) return false;
  const { arcs, best } = attempt;
  const { equations } = best.normals;
  const through = arcs.list.filter(({ start, end }) => start < episode.end && end >= episode.start);
  return [...new Set(through.map(({ satellite }) => satellite))].some((satellite) => {
    const isLeftOut = arcs.list.map((arc) => arc.satellite === satellite && through.includes(arc));
    const weights = equations.weights.map((weight, row) =>
      isLeftOut[arcs.ofRow[row]] ? 0 : weight,
    );
    const without = withWeights(best, weights);
    return (
      !without ||
      strengthOf(sizeOfEpisode({ ...attempt, best: without }, episode), episode.shifts) <
        NEEDED_CHI_SQUARE
    );
  });
}

/**
 * Whether a short episode rests on integers alone, where not all arcs have them. Under trees, the short
 * arcs that follow a supposed shift can take integers that suit it, while those that run through it do not need it.
 */
function hangsOnDoubtfulIntegers(attempt: Attempt, episode: Episode): boolean {
  const { baseline, float } = attempt;
  const { start, end, shifts } = episode;
  if (end - start > LONGEST_STEP_S || shifts.some(({ isAtBreak }) => isAtBreak)) return false;
  if (fixedWeightShare(attempt, { start, end: end + LONGEST_STEP_S }) >= RELIABLY_FIXED)
    return false;
  const size = sizeOfEpisode({ ...attempt, best: float }, episode);
  return !isSlowMovement(baseline, size, shifts, FLOAT_VARIANCE_RATIO);
}

export function isMovement(attempt: Attempt, episode: Episode, unrest: () => number): boolean {
  if (episode.shifts.some(({ isGiven }) => isGiven)) return true;
  const size = sizeOfEpisode(attempt, episode);
  const sharp = episode.shifts.filter(({ isSharp }) => isSharp);
  // A step and its return within two minutes are a glitch, so several steps must add up to something.
  const largestM = Math.max(...episode.shifts.map(({ sizeM }) => Math.hypot(...sizeM)));
  const addsUp = Math.hypot(...size.mean) >= largestM / 2;
  if (sharp.length > 0 && addsUp && relativeSize(size.mean, 'step', attempt.baseline) >= 1)
    return true;
  const standsOut = (factor: number): boolean =>
    isSlowMovement(attempt.baseline, size, episode.shifts, factor);
  // A step at a break is limited by the noise of a float spell, not by the positions' slow unrest.
  const isAtBreak = episode.shifts.some(({ denial }) => denial !== undefined);
  return (
    standsOut(1) &&
    (isAtBreak || standsOut(unrest())) &&
    !hangsOnDoubtfulIntegers(attempt, episode) &&
    !hangsOnOneSatellite(attempt, episode)
  );
}
