import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Baseline, Rejection } from '../baseline/baseline';
import { type Fit, solveBaseline } from '../baseline/fit';
import { countPresent } from '../sky/rows';
import { isStep, type Shift } from './motion';
import { fixedSpells } from './proposals';
import { type Lead, NO_LEAD } from './search';
import { clockTime } from './wording';

/*
 * All modes see the same antenna, so the best one leads: the others take its shifts, and search only
 * where it has no data. A worse mode thus invents no movement that a better one denies.
 */

const FEWEST_ROWS = 5;
/** Fewer epochs than this show no step. */
const FEWEST_UNSEEN_EPOCHS = 2;

/** The spans in which a leader saw nothing although another baseline has data, each with the epoch after it. */
function blindSpans(
  { attempt }: Fit,
  { sights, valuesM }: Pick<Baseline, 'sights' | 'valuesM'>,
): TimeSpan[] {
  const { epochs, epochStart } = sights.rows;
  const isFixed = fixedSpells(attempt);
  const seen = attempt.arcs.spells.filter((_, spell) => isFixed[spell]);
  const gaps = [-Infinity, ...seen.map(({ end }) => end)].map((start, at) => ({
    start,
    end: seen.at(at)?.start ?? Infinity,
  }));
  const hasData = (epoch: number): boolean =>
    countPresent(valuesM, { first: epochStart[epoch], end: epochStart[epoch + 1] }) >= FEWEST_ROWS;
  return gaps.filter(
    ({ start, end }) =>
      epochs.filter((time, epoch) => time > start && time < end && hasData(epoch)).length >=
      FEWEST_UNSEEN_EPOCHS,
  );
}

function isWithin(spans: TimeSpan[], time: GpsTime): boolean {
  return spans.some(({ start, end }) => time > start && time <= end);
}

/** What a fit tells another baseline of the same antenna. */
export function leadOf(
  leader: Fit | Rejection,
  follower: Pick<Baseline, 'sights' | 'valuesM'>,
): Lead {
  if (leader.status === 'rejected') return NO_LEAD;
  if (leader.status === 'float') return { ...NO_LEAD, shifts: leader.shifts };
  const blind = blindSpans(leader, follower);
  return {
    // The follower can time a step better that the leader only knows to lie in its gap.
    shifts: leader.shifts.filter((one) => !isStep(one) || !isWithin(blind, one.start)),
    watch: blind.length > 0 ? ({ start, end }) => isWithin(blind, (start + end) / 2) : undefined,
  };
}

/** The leader's fit again, with what the follower found beyond it. */
function ledBack(leader: Fit, shifts: Shift[]): Fit | Rejection {
  const { baseline, arcs } = leader.attempt;
  const later = shifts.find(
    ({ end, start }) => start < baseline.session.end && end > arcs.epochs[arcs.epochs.length - 1],
  );
  if (!later) return solveBaseline(baseline, { ...NO_LEAD, shifts });
  const reason = `the antenna moved at ${clockTime(later.start)}, and this mode has no data after that`;
  return { status: 'rejected', reason };
}

/** Solves a follower, and returns both fits under one account of the antenna's movement. */
export function follow(
  leader: Fit | Rejection,
  baseline: Baseline,
): [Fit | Rejection, Fit | Rejection] {
  const lead = leadOf(leader, baseline);
  const follower = solveBaseline(baseline, lead);
  if (leader.status === 'rejected' || follower.status === 'rejected') return [leader, follower];
  const isNews = follower.attempt.shifts.some((one) => !one.isGiven && lead.watch?.(one));
  if (isNews) return [ledBack(leader, follower.shifts), follower];
  const lacksSome = lead.shifts.length < leader.shifts.length;
  return [leader, lacksSome ? solveBaseline(baseline, { shifts: leader.shifts }) : follower];
}
