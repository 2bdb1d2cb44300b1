import type { Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime, TimeSpan } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Movement } from '@groundshift/solutions';
import { group, max, sum, bisectLeft } from 'd3-array';
import { type Estimate, remodel } from '../adjustment/adjustment';
import { type Arc, epochsWithin } from '../adjustment/arcs';
import { aboutZero } from '../adjustment/blocks';
import { type Episode, episodesOf, sizeOfEpisode, sumOfShifts } from '../movement/episodes';
import { enuOf, NO_SHIFT, type Shift, shareAt, sigmasOf } from '../movement/motion';
import { FLOAT_VARIANCE_RATIO } from '../adjustment/noise';
import { fixedSpells } from '../movement/proposals';
import { detectionTime, type Lead, NO_LEAD, searchMovement } from '../movement/search';
import { rowsWithin } from '../sky/rows';
import { type Attempt, blocksOf, sizeOf, type Findings } from './attempt';
import type { Baseline, Rejection } from './baseline';

/** A rover's position in one session, relative to where it was reduced. */
export interface Fit {
  status: 'fixed' | 'float';
  /** After the last step, in the middle of the data that follows it. */
  time: GpsTime;
  offsetM: Enu;
  /** East, north and up, 3 by 3, without the errors that last the whole session. */
  covarianceM2: Float64Array;
  fixedShare: number;
  epochs: number;
  residualRmsM: number;
  /** Those within the session. */
  movements: Movement[];
  /** All the shifts in the data, as another baseline of the same antenna may take them. */
  shifts: Shift[];
  /** The time from which the data could not confirm the position, if it ends so. */
  unconfirmedFrom?: GpsTime;
  attempt: Attempt;
}

const FEWEST_SATELLITES = 5;
/** With less, the float ambiguities that remain decide too much of the position. */
const LEAST_FIXED_SHARE = 0.6;
/** How the antenna is taken to stand outside the session, and in spells that confirm nothing. */
const ELSEWHERE = aboutZero([0.3, 0.3, 0.3]);

/** An arc's part in a span. */
interface UsedArc extends Pick<Arc, 'satellite' | 'channel' | 'rows'> {
  weight: number;
  isFixed: boolean;
}

interface Use {
  arcs: UsedArc[];
  residualRmsM: number;
}

function useWithin({ integers }: Attempt, { normals, residualsM }: Estimate, span: TimeSpan): Use {
  const { differences, weights } = normals.equations;
  const { arcs, sights } = differences;
  const { first, end } = rowsWithin(sights.rows, span);
  const {
    rows,
    weights: totals,
    squaresM2,
  } = kernels.sumByArc(
    arcs.ofRow.subarray(first, end),
    arcs.list.length,
    weights.subarray(first, end),
    residualsM.subarray(first, end),
  );
  return {
    arcs: arcs.list.flatMap(({ satellite, channel }, arc) =>
      rows[arc] > 0
        ? {
            satellite,
            channel,
            rows: rows[arc],
            weight: totals[arc],
            isFixed: !Number.isNaN(integers.cycles[arc]),
          }
        : [],
    ),
    residualRmsM: Math.sqrt(squaresM2 / sum(rows)),
  };
}

function fixedShare(arcs: UsedArc[], measure: 'rows' | 'weight'): number {
  return sum(arcs, (arc) => (arc.isFixed ? arc[measure] : 0)) / sum(arcs, (arc) => arc[measure]);
}

/** A system that takes no integers at all, as receivers may disagree on one, does not count. */
function isMostlyFixed(arcs: UsedArc[]): boolean {
  const systems = [...group(arcs, ({ channel }) => channel).values()];
  const counted = systems.filter((own) => own.some(({ isFixed }) => isFixed)).flat();
  const satellites = new Set(arcs.flatMap(({ satellite, isFixed }) => (isFixed ? satellite : [])));
  return satellites.size >= FEWEST_SATELLITES && fixedShare(counted, 'weight') >= LEAST_FIXED_SHARE;
}

function stepAt(time: GpsTime): Shift {
  return { start: time, end: time, sizeM: NO_SHIFT, prior: ELSEWHERE };
}

/** The position at a time. Data outside the session helps with the integers, but not with the position. */
function positionAt(attempt: Attempt, estimate: Estimate, time: GpsTime): Gaussian {
  const { session } = attempt.baseline;
  const { epochs } = attempt.arcs;
  const edges = [
    ...(epochs[0] < session.start ? [session.start] : []),
    ...(epochs[epochs.length - 1] >= session.end ? [session.end] : []),
  ];
  const own =
    edges.length > 0 &&
    remodel(estimate, blocksOf(attempt, [...attempt.shifts, ...edges.map(stepAt)]));
  const factors = attempt.shifts.map((one) => shareAt(one, time) - shareAt(one, session.start));
  return sumOfShifts(own || estimate, 1, factors);
}

/**
 * The last spells may have taken no integers because the antenna had moved. The mean position is then
 * uncertain by their share of what their own phases allow, as far as those speak for a movement.
 */
function doubtAtEnd(
  attempt: Attempt,
  times: Float64Array,
): { from: GpsTime; covarianceM2: Float64Array } | undefined {
  const isFixed = fixedSpells(attempt);
  const spells = attempt.arcs.spells.filter(({ start }) => start <= times[times.length - 1]);
  const from = spells.at(isFixed.lastIndexOf(true, spells.length - 1) + 1)?.start;
  if (from === undefined || from <= times[0]) return undefined;
  const apart = remodel(attempt.best, blocksOf(attempt, [...attempt.shifts, stepAt(from)]));
  if (!apart) return undefined;
  const { mean, covariance } = sizeOf(apart, attempt.shifts.length);
  const chance = 1 / (1 + Math.exp(attempt.integers.evidenceAtEnd ?? -Infinity));
  const share = times.filter((time) => time >= from).length / times.length;
  return {
    from,
    covarianceM2: covariance.map(
      (valueM2, at) => chance * share ** 2 * (valueM2 + mean[Math.floor(at / 3)] * mean[at % 3]),
    ),
  };
}

export function movementOf(attempt: Findings, episode: Episode, detected: GpsTime): Movement {
  const { session } = attempt.baseline;
  const times = epochsWithin(attempt.arcs, session);
  const { kind } = episode;
  const time = times.find((one) => one >= episode.start) ?? episode.start;
  const end = kind === 'step' ? time : Math.min(episode.end, times[times.length - 1]);
  const size = sizeOfEpisode(attempt, episode, kind === 'step' ? undefined : [time, end]);
  return {
    kind,
    time,
    end,
    detected: Math.max(detected, time),
    displacementM: enuOf(size),
    sigmaM: sigmasOf(size),
  };
}

function conclude(attempt: Attempt): Fit {
  const { baseline, arcs, best, float } = attempt;
  const { session } = baseline;
  const episodes = episodesOf(attempt).map((episode) => ({
    ...episode,
    detected: max(episode.shifts, (one) => one.detected) ?? detectionTime(attempt, episode),
  }));
  const within = episodes.filter(({ start, end }) => end >= session.start && start < session.end);
  const inSession = epochsWithin(arcs, session);
  const settled = max(within, ({ kind, end }) => (kind === 'step' ? end : undefined)) ?? -Infinity;
  const times = inSession.subarray(Math.min(bisectLeft(inSession, settled), inSession.length - 1));
  const time = (times[0] + times[times.length - 1]) / 2;
  const sinceSettled = useWithin(attempt, best, { start: times[0], end: session.end });
  const isFixed = isMostlyFixed(sinceSettled.arcs);
  // After a break, the integers before it say nothing of the new place, but they do no harm either.
  const chosen = isFixed || settled > -Infinity ? best : float;
  const use =
    chosen === best && times[0] === inSession[0]
      ? sinceSettled
      : useWithin(attempt, chosen, session);
  const position = positionAt(attempt, chosen, time);
  const doubt = isFixed ? doubtAtEnd(attempt, times) : undefined;
  return {
    status: isFixed ? 'fixed' : 'float',
    time,
    offsetM: enuOf(position),
    covarianceM2: position.covariance.map(
      (valueM2, at) =>
        (isFixed ? 1 : FLOAT_VARIANCE_RATIO) * valueM2 + (doubt?.covarianceM2[at] ?? 0),
    ),
    fixedShare: isFixed ? fixedShare(use.arcs, 'rows') : 0,
    epochs: inSession.length,
    residualRmsM: use.residualRmsM,
    movements: within.map((episode) => movementOf(attempt, episode, episode.detected)),
    shifts: episodes.flatMap(({ shifts, detected }) =>
      shifts.map((one) => ({
        ...one,
        prior: sizeOf(best, attempt.shifts.indexOf(one)),
        isGiven: true,
        detected,
      })),
    ),
    unconfirmedFrom: doubt?.from,
    attempt,
  };
}

/** A position and an ambiguity per arc, with the integers validated and any movement accounted for. */
export function solveBaseline(baseline: Baseline, lead: Lead = NO_LEAD): Fit | Rejection {
  const attempt = searchMovement(baseline, lead);
  return 'reason' in attempt ? attempt : conclude(attempt);
}
