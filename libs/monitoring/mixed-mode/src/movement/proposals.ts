import { median } from '@groundshift/estimation';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { greatest, range, rollups, sum } from 'd3-array';
import { type Estimate, remodel } from '../adjustment/adjustment';
import type { Arcs } from '../adjustment/arcs';
import { FLOAT_VARIANCE_RATIO } from '../adjustment/noise';
import { type Attempt, blocksOf } from '../baseline/attempt';
import type { Baseline } from '../baseline/baseline';
import { denialOfStillness } from './across-break';
import { NO_SHIFT, type Shift } from './motion';
import { type Proposal, Scan } from './scan';
import { relativeSize } from './significance';

/** Says whether a movement is looked for in a span. */
export type Watch = (span: TimeSpan) => boolean;

const COARSE_STRETCHES = 24;
/** A movement inflates the noise that it is first judged by, so a trial takes less than a verdict. */
const TRIALS = [
  { chiSquare: 18, relativeSize: 0.5 },
  { chiSquare: 12, relativeSize: 1.5 },
];
/** Each time that a shift is free to choose must earn it this much. */
const FREE_TIME_CHI_SQUARE = 8;
/** The median of χ² with three degrees of freedom. */
const USUAL_CHI_SQUARE = 2.37;
/** With a smaller share of the weight fixed, a movement may have spoilt the integers. */
const NEARLY_ALL_FIXED = 0.8;
export const RELIABLY_FIXED = 0.95;
/** What it counts for that a spell takes no integers at the position of such reliable neighbours. */
const UNFIXED_SPELL_CHI_SQUARE = 10;

/** Evenly through the data, where several arcs begin, and ever closer towards its end, where a warning is urgent. */
function coarseBounds({ normals }: Estimate): GpsTime[] {
  const { cells, arcs } = normals.equations.differences;
  const stride = Math.ceil(cells.length / COARSE_STRETCHES);
  const late = [1, 2, 4, 8].filter((back) => back < stride).map((back) => cells.length - back);
  const restarts = rollups(
    arcs.list,
    ({ length }) => length,
    ({ start }) => start,
  )
    .filter(([, count]) => count > 1)
    .sort((a, b) => b[1] - a[1])
    .slice(0, COARSE_STRETCHES);
  return [
    ...[...range(0, cells.length, stride), ...late].map((cell) => cells[cell].first),
    ...restarts.map(([time]) => time),
  ];
}

function bestOf(
  { spells }: Arcs,
  scan: Scan,
  pairs: number[][],
  watch: Watch,
): Proposal | undefined {
  const tried = pairs.filter(([from, to]) => to > 0 && from < scan.count);
  const rated = scan.propose(tried).flatMap((proposal, at) => {
    const [from, to] = tried[at];
    if (!proposal || !watch(proposal)) return [];
    // Antennas are handled during outages, and slides break the lock, so a break is the likeliest time.
    const ofStep = spells.some(({ start }) => start === proposal.start) ? -1 / 2 : 1;
    const freeTimes = from === to ? ofStep : Number(from > 0) + Number(to < scan.count);
    return { proposal, merit: proposal.chiSquare - FREE_TIME_CHI_SQUARE * freeTimes };
  });
  return greatest(rated, ({ merit }) => merit)?.proposal;
}

function shiftOf({ start, end, sizeM }: Proposal): Shift {
  return { start, end, sizeM };
}

function isWorthATrial({ chiSquare, sizeM, start, end }: Proposal, baseline: Baseline): boolean {
  const relative = relativeSize(sizeM, start === end ? 'step' : 'creep', baseline);
  return TRIALS.some((least) => chiSquare >= least.chiSquare && relative >= least.relativeSize);
}

function scanned(baseline: Baseline, estimate: Estimate, watch: Watch): Shift[] {
  const scan = new Scan(estimate, coarseBounds(estimate));
  const pairs = range(scan.count).flatMap((from) => [
    [0, from],
    [from, scan.count],
    ...[0, 1, 2, 4, 8]
      .filter((length) => from + length < scan.count)
      .map((length) => [from, from + length]),
  ]);
  const best = bestOf(estimate.normals.equations.differences.arcs, scan, pairs, watch);
  return best && isWorthATrial(best, baseline) ? [shiftOf(best)] : [];
}

/** Whether each spell has any integers. */
export function fixedSpells({ arcs, integers }: Attempt): boolean[] {
  const fixed = arcs.list.filter((_, arc) => !Number.isNaN(integers.cycles[arc]));
  return arcs.spells.map(({ start, end }) =>
    fixed.some((arc) => (arc.start + arc.end) / 2 >= start && (arc.start + arc.end) / 2 <= end),
  );
}

export function fixedWeightShare(
  { float, integers, arcs }: Attempt,
  span: TimeSpan = { start: -Infinity, end: Infinity },
): number {
  const weights = float.normals.equations.arcWeights.map((weight, arc) =>
    arcs.list[arc].end >= span.start && arcs.list[arc].start <= span.end ? weight : 0,
  );
  return (
    sum(weights, (weight, arc) => (Number.isNaN(integers.cycles[arc]) ? 0 : weight)) / sum(weights)
  );
}

/** A spell without integers speaks for a movement only at a station whose other data all has them. */
function denialAt(attempt: Attempt, time: GpsTime): number | undefined {
  const sides = [
    { start: -Infinity, end: time - 1 },
    { start: time, end: Infinity },
  ];
  if (!sides.some((side) => fixedWeightShare(attempt, side) >= RELIABLY_FIXED)) return undefined;
  const { evidenceAtEnd = -Infinity } = attempt.integers;
  const isNearlyFixed = evidenceAtEnd > 0 && fixedWeightShare(attempt, sides[0]) >= RELIABLY_FIXED;
  return denialOfStillness(attempt, time) ?? (isNearlyFixed ? 0 : UNFIXED_SPELL_CHI_SQUARE);
}

/** Spells that take no integers at the others' position may have a position of their own. */
function atBreaks(attempt: Attempt): Shift[] {
  const { spells, epochs } = attempt.arcs;
  const isFixed = fixedSpells(attempt);
  const [first, last] = [isFixed.indexOf(true), isFixed.lastIndexOf(true)];
  if (spells.length < 2 || (first === 0 && last === spells.length - 1)) return [];
  const middle = spells.length >> 1;
  const bounds = first < 0 ? [middle, middle + 1] : [last + 1, first];
  const steps = bounds.flatMap((spell) =>
    spell > 0 && spell < spells.length ? spells[spell].start : [],
  );
  return [
    ...steps.map((time) => ({
      start: time,
      end: time,
      sizeM: NO_SHIFT,
      denial: denialAt(attempt, time),
    })),
    { start: epochs[0], end: epochs[epochs.length - 1], sizeM: NO_SHIFT },
  ];
}

/** The shifts that are worth an attempt of their own, the likeliest first. */
export function* proposeShifts(attempt: Attempt, watch: Watch): Generator<Shift> {
  const { baseline, best, float } = attempt;
  if (best !== float && fixedWeightShare(attempt) < NEARLY_ALL_FIXED)
    yield* scanned(baseline, float, watch);
  yield* scanned(baseline, best, watch);
  yield* atBreaks(attempt).filter(watch);
}

/** One of an attempt's shifts at the times, and of the kind, that suit the data best. */
export function retimed(attempt: Attempt, place: number, watch: Watch): Shift | undefined {
  const { start, end } = attempt.shifts[place];
  const without = remodel(attempt.best, blocksOf(attempt, attempt.shifts.toSpliced(place, 1)));
  if (!without) return undefined;
  const { cells } = without.normals.equations.differences;
  const nearest = (time: GpsTime): GpsTime[] =>
    cells
      .map(({ first }) => first)
      .sort((a, b) => Math.abs(a - time) - Math.abs(b - time))
      .slice(0, COARSE_STRETCHES);
  const scan = new Scan(without, [...coarseBounds(without), ...nearest(start), ...nearest(end)]);
  const pairs = range(scan.count).flatMap((from) =>
    range(from, scan.count + 1).map((to) => [from, to]),
  );
  const best = bestOf(attempt.arcs, scan, pairs, watch);
  return best && shiftOf(best);
}

/** The factor, at least 1, by which the positions still vary more than the adjustment expects. */
export function unrestOf({ best, float }: Attempt): number {
  const scan = new Scan(best, coarseBounds(best));
  const chiSquares = scan
    .propose(range(1, scan.count).map((bound) => [bound, bound]))
    .flatMap((step) => step?.chiSquare ?? []);
  return Math.max(
    best === float ? FLOAT_VARIANCE_RATIO : 1,
    median(chiSquares) / USUAL_CHI_SQUARE || 1,
  );
}
