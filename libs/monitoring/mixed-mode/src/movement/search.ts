import type { GpsTime } from '@groundshift/geodesy';
import { bisectLeft, least } from 'd3-array';
import { phaseChangeM } from '../adjustment/sights';
import {
  type Attempt,
  attemptAgain,
  attemptFloat,
  fixAttempt,
  type FloatAttempt,
  sizeOf,
} from '../baseline/attempt';
import type { Baseline, Rejection } from '../baseline/baseline';
import { type Episode, episodesOf, isMovement } from './episodes';
import { enuOf, isStep, type Shift, sigmasOf } from './motion';
import { proposeShifts, retimed, unrestOf, type Watch } from './proposals';
import {
  isSlowMovement,
  NEEDED_CHI_SQUARE,
  relativeSize,
  SHARP_EVIDENCE,
  strengthOf,
} from './significance';

/** What another baseline has shown of the same antenna. */
export interface Lead {
  shifts: Shift[];
  /** Where further movement is looked for. Without it, none is. */
  watch?: Watch;
}

export const NO_LEAD: Lead = { shifts: [], watch: () => true };

/** From further off, the satellites' motion starts to look like slips. */
const FARTHEST_TRACKING_M = 2;
/** Each round adds at least one shift. */
const MOST_ROUNDS = 6;
const MOST_RETIMINGS = 2;
/** One step makes the changes of phase stand out for a few minutes around it. */
const STEP_ECHO_S = 600;

/** Adds the steps that the changes of phase show, until they show no more. */
function addSharpSteps(first: FloatAttempt, watch: Watch): FloatAttempt {
  let attempt = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { baseline, changes, shifts, denied } = attempt;
    const known = shifts.filter(isStep).map(({ start }) => start);
    const taken = [...denied, ...known];
    const found = changes()
      .smoothedAt(known)
      .find(SHARP_EVIDENCE)
      .filter(
        ({ time, size }) => !taken.includes(time) && relativeSize(size.mean, 'step', baseline) >= 1,
      )
      .filter(({ time }) => watch({ start: time, end: time }));
    const steps = found
      .filter((one) =>
        found.every(
          (other) =>
            other.evidence <= one.evidence || Math.abs(other.time - one.time) > STEP_ECHO_S,
        ),
      )
      .map(({ time, size }): Shift => ({
        start: time,
        end: time,
        sizeM: enuOf(size),
        isSharp: true,
      }));
    const next =
      steps.length > 0 && attemptFloat(baseline, { shifts: [...shifts, ...steps], denied });
    if (!next || 'reason' in next) break;
    attempt = next;
  }
  return attempt;
}

function retime(first: Attempt, place: number, watch: Watch): Attempt {
  let attempt = first;
  for (let round = 0; round < MOST_RETIMINGS; round++) {
    const { baseline, shifts, denied } = attempt;
    const better = retimed(attempt, place, watch);
    if (!better || (better.start === shifts[place].start && better.end === shifts[place].end))
      break;
    attempt = attemptAgain(baseline, { shifts: shifts.with(place, better), denied }) ?? attempt;
  }
  return attempt;
}

/** A shift may be a movement by itself, or a change of pace within creep, which may be of any size. */
function isBorneOut(attempt: Attempt, place: number): boolean {
  const [shift, size] = [attempt.shifts[place], sizeOf(attempt.best, place)];
  const isOfCreep = episodesOf(attempt).some(
    ({ kind, shifts }) => kind === 'creep' && shifts.length > 1 && shifts.includes(shift),
  );
  return isOfCreep
    ? strengthOf(size, []) >= NEEDED_CHI_SQUARE
    : isSlowMovement(attempt.baseline, size, [shift]);
}

/** The attempt with one more shift, if the data bears one out. */
function addSlowShift(attempt: Attempt, watch: Watch): Attempt | undefined {
  const { baseline, shifts, denied } = attempt;
  const place = shifts.length;
  for (const proposal of proposeShifts(attempt, watch)) {
    const first = attemptAgain(baseline, { shifts: [...shifts, proposal], denied });
    if (!first || strengthOf(sizeOf(first.best, place), [proposal]) < NEEDED_CHI_SQUARE) continue;
    const borneOut = [retime(first, place, watch), first].find((trial) => isBorneOut(trial, place));
    if (borneOut) return borneOut;
  }
  return undefined;
}

/** Takes out, one after another, the shifts that the final solution does not bear out. */
function prune(first: Attempt): Attempt {
  for (let attempt = first; ;) {
    const { baseline, shifts, denied, best } = attempt;
    let unrest: number | undefined;
    const current = attempt;
    const strength = (one: Shift): number => strengthOf(sizeOf(best, shifts.indexOf(one)), [one]);
    const needless = shifts.filter(
      (one) => one.isSharp === undefined && !one.isGiven && strength(one) < NEEDED_CHI_SQUARE,
    );
    const weakest = least(needless, strength);
    const dropped = weakest
      ? [weakest]
      : episodesOf(attempt)
          .filter((episode) => !isMovement(current, episode, () => (unrest ??= unrestOf(current))))
          .flatMap((episode) => episode.shifts);
    const next =
      dropped.length > 0 &&
      attemptAgain(baseline, {
        shifts: shifts.filter((one) => !dropped.includes(one)),
        denied: [...denied, ...dropped.filter(isStep).map(({ start }) => start)],
      });
    if (!next) return attempt;
    attempt = next;
  }
}

/** Where the codes have misplaced the rover, as under trees, its arcs are cut again from the right place. */
function firstAttempt(baseline: Baseline, shifts: Shift[]): FloatAttempt | Rejection {
  const first = attemptFloat(baseline, { shifts, denied: [] });
  if ('reason' in first) return first;
  const position = first.float.solved.marginal([0, 1, 2]);
  if (Math.hypot(...position.mean) <= FARTHEST_TRACKING_M + 2 * Math.hypot(...sigmasOf(position)))
    return first;
  const slipTests = baseline.slipTests.map((test) => ({
    ...test,
    valuesM: test.valuesM.map(
      (valueM, row) => valueM - phaseChangeM(baseline.sights.partials, row, position.mean),
    ),
  }));
  return attemptFloat({ ...baseline, slipTests }, { shifts, denied: [] });
}

/** Solves a baseline under the simplest account of its antenna's movement that the data bears out. */
export function searchMovement(baseline: Baseline, { shifts, watch }: Lead): Attempt | Rejection {
  const first = firstAttempt(baseline, shifts);
  if ('reason' in first) return first;
  let attempt = fixAttempt(watch ? addSharpSteps(first, watch) : first);
  for (let round = 0; watch && round < MOST_ROUNDS; round++) {
    const next = addSlowShift(attempt, watch);
    if (!next) break;
    attempt = next;
    // With the new shift in place, the earlier ones may suit other times.
    for (const [place, one] of next.shifts.slice(0, -1).entries()) {
      if (one.isSharp === undefined && !one.denial && !one.isGiven)
        attempt = retime(attempt, place, watch);
    }
  }
  return prune(attempt);
}

/** Whether the data up to an epoch shows an episode. */
function isShownBy(
  { baseline, shifts, denied }: Attempt,
  episode: Episode,
  time: GpsTime,
): boolean {
  const { epochs, epochStart } = baseline.sights.rows;
  const weights = baseline.weights.slice().fill(0, epochStart[bisectLeft(epochs, time) + 1]);
  const begun = shifts.filter(({ start }) => start <= time);
  const earlier = attemptAgain(
    {
      ...baseline,
      weights,
      session: { start: Math.min(epochs[0], baseline.session.start), end: Infinity },
    },
    {
      shifts: begun.map((one) => ({
        ...one,
        end: Math.min(one.end, time),
        isSharp: one.isSharp && false,
      })),
      denied,
    },
  );
  if (!earlier) return false;
  const own = earlier.shifts.filter((_, place) => episode.shifts.includes(begun[place]));
  return isMovement(earlier, { ...episode, shifts: own }, () => 1);
}

/** A movement's detection is dated to this share of the time that it took. */
const DETECTION_RESOLUTION = 0.1;

/** The first epoch at which the data, read in order, sufficed to show an episode. */
export function detectionTime(attempt: Attempt, episode: Episode): GpsTime {
  const from = Math.max(episode.start, attempt.baseline.session.searchedUntil ?? -Infinity);
  const times = attempt.arcs.epochs.filter((time) => time >= from);
  const isShown = (place: number): boolean => isShownBy(attempt, episode, times[place]);
  const stride = episode.kind === 'step' ? 2 : 4;
  let [hidden, shown] = [0, 1];
  while (shown < times.length - 1 && !isShown(shown)) [hidden, shown] = [shown, stride * shown];
  shown = Math.min(shown, times.length - 1);
  while (shown - hidden > Math.max(1, DETECTION_RESOLUTION * shown)) {
    const middle = (hidden + shown) >> 1;
    if (isShown(middle)) shown = middle;
    else hidden = middle;
  }
  return times[shown] ?? episode.start;
}
