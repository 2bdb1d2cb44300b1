import {
  type Ambiguity,
  evidenceOf,
  fixIntegers,
  type Gaussian,
  marginal,
  observe,
} from '@groundshift/estimation';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { bisector, greatest, group, sort, sum } from 'd3-array';
import type { Estimate } from './adjustment';
import type { Arc } from './arcs';
import type { Differences } from './equations';
import { heldAmbiguitiesM, type Integers, type Lane, laneOriginM } from './lanes';

/** With the position free, fewer ambiguities fit any integers. */
const FEWEST_FIXED_TOGETHER = 4;
/** The noise model is never trusted more than this many degrees of freedom would warrant. */
const MOST_FREEDOM = 30;
/** The covariance of this many ambiguities is formed at a time. */
const SET_SIZE = 64;
/** The search starts at no more than this many different times. */
const MOST_SEEDS = 4;
/** Bounds the fresh starts among the arcs that the first integers did not reach. */
const MOST_RESTARTS = 6;
/** An arc that lies this far from the time in hand counts a quarter as much. */
const NEARNESS_S = 1800;
/** Stands for a clock's unknown offset, and is small enough to leave the millimetres their digits. */
const CLOCK_SIGMA_M = 2;
/** Phases that hold no integers pass this with a chance of at most its inverse. */
export const LEAST_EVIDENCE = Math.log(1e3);
/** What the spells on each side of a break must show, so that the others' position cannot hide a movement. */
const LEAST_SPELL_EVIDENCE = Math.log(100);

/** Even amid spells that confirm the position, a spell must itself speak for its integers. */
const LEAST_EVIDENCE_AMID_OTHERS = Math.log(2);
/** A spell without integers takes this from what its neighbours can vouch for. */
const DOUBTFUL_SPELL = Math.log(0.01);
/** Even where other phases have shown that integers exist, these must speak for them. */
const LEAST_OWN_EVIDENCE = Math.log(10);

/** A very short arc's lasting error, in units of the noise within it, and the time over which that halves. */
const SLOW_ERROR_PER_NOISE = 1;
const SLOW_ERROR_S = 600;

interface Candidate extends Ambiguity {
  index: number;
  arc: Arc;
  spell: number;
  /** The spacing of its values, in cycles and in metres. */
  step: number;
  stepM: number;
  originM: number;
  biasM: number;
  hint?: Lane['hint'];
}

function apartS({ start, end }: TimeSpan, time: GpsTime): number {
  return Math.max(0, start - time, time - end);
}

/** Arcs that overlap in time check each other best, and a movement is least likely to part them. */
function nearestFirst(candidates: Candidate[], time: GpsTime): Candidate[] {
  const merit = ({ worth, arc }: Candidate): number =>
    worth / (1 + apartS(arc, time) / NEARNESS_S) ** 2;
  return candidates.toSorted((a, b) => merit(b) - merit(a));
}

/** The times at which the most data is in view, each far from the others. */
function seedTimes(candidates: Candidate[]): GpsTime[] {
  const best = candidates.toSorted((a, b) => b.worth - a.worth).slice(0, 2 * SET_SIZE);
  let times = best.map(({ arc }) => {
    const time = (arc.start + arc.end) / 2;
    return {
      time,
      inView: sum(best, (other) => (apartS(other.arc, time) === 0 ? other.worth : 0)),
    };
  });
  const seeds: GpsTime[] = [];
  for (let next; seeds.length < MOST_SEEDS && (next = greatest(times, ({ inView }) => inView));) {
    const { time } = next;
    seeds.push(time);
    const usedS = 2 * NEARNESS_S + sum(best, ({ arc }) => arc.end - arc.start) / best.length / 2;
    times = times.filter((one) => Math.abs(one.time - time) > usedS);
  }
  return seeds;
}

const bySpellStart = bisector((spell: TimeSpan) => spell.start);

/** Fixes the integers of one float solution, set after set. */
class Resolution {
  readonly cycles: Float64Array;
  private readonly differences: Differences;

  constructor(
    private readonly float: Estimate,
    private readonly lanes: Integers['lanes'],
  ) {
    this.differences = float.normals.equations.differences;
    this.cycles = new Float64Array(lanes.length).fill(NaN);
  }

  isFixed({ index }: Candidate): boolean {
    return !Number.isNaN(this.cycles[index]);
  }

  /** Those that share no epoch with any fixed arc of their channel. */
  beyondReach(candidates: Candidate[]): Candidate[] {
    const fixed = group(
      candidates.filter((one) => this.isFixed(one)),
      ({ arc }) => arc.datum,
    );
    return candidates.filter(({ arc }) =>
      (fixed.get(arc.datum) ?? []).every(
        (other) => other.arc.end < arc.start || other.arc.start > arc.end,
      ),
    );
  }

  /** Starts where a first batch validates with this much evidence, and spreads from there. Returns the evidence, or 0. */
  fix(candidates: Candidate[], leastEvidence: number): number {
    for (const time of seedTimes(candidates)) {
      const waiting = nearestFirst(candidates, time);
      const first = waiting.splice(0, SET_SIZE);
      const floats = this.fixSet(first, FEWEST_FIXED_TOGETHER);
      const evidence =
        floats && first.some((one) => this.isFixed(one)) ? this.evidence(first, floats) : -Infinity;
      if (evidence >= leastEvidence) {
        while (waiting.length > 0) this.fixSet(waiting.splice(0, SET_SIZE), 0);
        return evidence;
      }
      this.release(first);
    }
    return 0;
  }

  /** What a spell's own phases say for its integers, given all the others. */
  private spellEvidence(spell: Candidate[]): number {
    if (!spell.some((one) => this.isFixed(one))) return -Infinity;
    const best = spell.toSorted((a, b) => b.worth - a.worth).slice(0, SET_SIZE);
    const floats = this.floatsOf(best, false);
    return floats ? this.evidence(best, floats) : -Infinity;
  }

  /**
   * Lets go of the integers of each spell before or after which the antenna may have moved. A movement
   * would last, so the spells that follow one may speak for it, and so may those that precede it.
   * Returns the evidence of the last spells that are left without integers.
   */
  confirm(spells: Candidate[][]): number {
    const evidence = spells.map((spell) => this.spellEvidence(spell));
    const accumulated = (values: number[]): number[] => {
      let carried = 0;
      return values.map((own) => (carried = Math.max(own, DOUBTFUL_SPELL) + Math.max(0, carried)));
    };
    const [withEarlier, withLater] = [
      accumulated(evidence),
      accumulated(evidence.toReversed()).reverse(),
    ];
    spells.forEach((spell, at) => {
      const isVouchedFor = Math.min(withEarlier[at], withLater[at]) >= LEAST_SPELL_EVIDENCE;
      if (!isVouchedFor || evidence[at] < LEAST_EVIDENCE_AMID_OTHERS) this.release(spell);
    });
    return (
      withLater[spells.findLastIndex((spell) => spell.some((one) => this.isFixed(one))) + 1] ??
      Infinity
    );
  }

  private release(candidates: Candidate[]): void {
    for (const { index } of candidates) this.cycles[index] = NaN;
  }

  private fixSet(set: Candidate[], fewest: number): Floats | undefined {
    const floats = this.floatsOf(set, fewest === 0);
    if (!floats) return undefined;
    const freedom = Math.min(this.float.noise.freedom, MOST_FREEDOM);
    const steps = fixIntegers(floats, { freedom, fewest, ambiguities: floats.ambiguities });
    set.forEach(({ index, step }, place) => {
      this.cycles[index] = step * (floats.whole[place] + steps[place]);
    });
    return floats;
  }

  /** That of all the systems, or of the best one, as receivers may disagree on another. */
  private evidence(set: Candidate[], floats: Floats): number {
    const steps = set.map(
      ({ index, step }, place) => this.cycles[index] / step - floats.whole[place],
    );
    const ofSome = (places: number[]): number => {
      const pivots = new Map<number | undefined, number>();
      places.forEach((place, at) => {
        const { clock, half } = floats.ambiguities[place];
        const canPivot = clock !== undefined && !half && !Number.isNaN(steps[place]);
        if (canPivot && !pivots.has(clock)) pivots.set(clock, at);
      });
      const own = Float64Array.from(places, (place) => steps[place]);
      return evidenceOf(marginal(floats, places), own, [...pivots.values()]);
    };
    const all = [...set.keys()];
    const families = [...group(all, (place) => set[place].family).values()];
    return Math.max(ofSome(all), ...(families.length > 1 ? families.map(ofSome) : []));
  }

  /** Some ambiguities in their own steps, given the integers of all the others. Only if they are `linked` do those also give their clocks. */
  private floatsOf(set: Candidate[], linked: boolean): Floats | undefined {
    const { normals, noise } = this.float;
    const cycles = this.cycles.slice();
    for (const { index } of set) cycles[index] = NaN;
    const { list } = this.differences.arcs;
    const tied = new Set(
      list.flatMap(({ datum }, arc) => (linked && !Number.isNaN(cycles[arc]) ? datum : [])),
    );
    const heldM = heldAmbiguitiesM(this.differences, { cycles, lanes: this.lanes });
    const solved = normals.solve(noise.longRunM2, heldM);
    if (!solved) return undefined;
    const free = set.map(({ index }) => solved.placeOf[index]).filter((place) => place >= 0);
    const formal = solved.factor.inverse(free);
    const places = set.map(({ index }) => free.indexOf(solved.placeOf[index]));
    const size = set.length;
    const covariance = new Float64Array(size * size);
    set.forEach((one, a) => {
      set.forEach((other, b) => {
        let valueM2 =
          places[a] < 0 || places[b] < 0 ? 0 : formal[places[a] * free.length + places[b]];
        if (a === b) valueM2 += one.biasM ** 2;
        covariance[a * size + b] = valueM2 / (one.stepM * other.stepM);
      });
    });
    const steps = set.map(
      ({ index, originM, stepM }) => (solved.ambiguitiesM[index] - originM) / stepM,
    );
    const floats = {
      mean: Float64Array.from(steps, (value) => value - Math.round(value)),
      covariance,
      whole: steps.map(Math.round),
      ambiguities: set.map((one) => ({
        ...one,
        clock: tied.has(one.arc.datum) ? undefined : one.arc.datum,
      })),
    };
    loosenClocks(floats);
    if (takeHints(floats)) loosenClocks(floats);
    return floats;
  }
}

/** The fractions of some ambiguities. */
interface Floats extends Gaussian {
  /** The steps that were taken off each. */
  whole: number[];
  ambiguities: Candidate[];
}

/** Lets the ambiguities of each unknown clock move together. */
function loosenClocks({ covariance, ambiguities }: Floats): void {
  ambiguities.forEach((one, a) => {
    ambiguities.forEach((other, b) => {
      if (one.clock === undefined || one.clock !== other.clock) return;
      covariance[a * ambiguities.length + b] += CLOCK_SIGMA_M ** 2 / (one.stepM * other.stepM);
    });
  });
}

/** Adds what the lanes' hints say of ambiguities whose clock is unknown, and returns whether there were any. */
function takeHints(floats: Floats): boolean {
  const constants = new Map<number, number>();
  floats.ambiguities.forEach(({ hint, clock, step }, place) => {
    if (!hint || clock === undefined) return;
    const beyond = hint.cycles - step * floats.whole[place];
    const constant = constants.get(clock) ?? beyond;
    constants.set(clock, constant);
    observe(floats, place, (beyond - constant) / step, (hint.sigma / step) ** 2);
  });
  return constants.size > 0;
}

/** Errors that last longer than an arc show neither in its residuals nor in the measured noise. */
function lastingNoiseM({ noise }: Estimate, { start, end, rows }: Arc, weight: number): number {
  const fading = 1 + (end - start) / SLOW_ERROR_S;
  return (SLOW_ERROR_PER_NOISE * Math.sqrt((noise.rowM2 * rows) / weight)) / fading;
}

/**
 * Each arc's validated whole (or half) cycles; NaN where there are none. `evidence` says how
 * strongly the phases show that integers exist.
 */
export function resolveCycles(
  float: Estimate,
  lanes: (Lane | undefined)[],
  leastEvidence: number = LEAST_EVIDENCE,
): Integers & { evidence: number } {
  const { differences, arcWeights } = float.normals.equations;
  const { list, spells } = differences.arcs;
  const candidates = list.flatMap((arc, index): Candidate | [] => {
    const lane = lanes[index];
    if (!lane || Number.isNaN(lane.offsetM) || arcWeights[index] === 0) return [];
    const step = arc.halfCycle || list[arc.datum].halfCycle ? 0.5 : 1;
    return {
      index,
      arc,
      spell: Math.max(0, bySpellStart.right(spells, (arc.start + arc.end) / 2) - 1),
      step,
      stepM: step * lane.wavelengthM,
      originM: laneOriginM(differences, index, lane),
      hint: lane.hint,
      biasM: Math.hypot(lane.biasM, lastingNoiseM(float, arc, arcWeights[index])),
      worth: arcWeights[index] * step ** 2,
      family: arc.channel,
      half: arc.halfCycle && !list[arc.datum].halfCycle,
    };
  });
  const resolution = new Resolution(float, lanes);
  const evidence = resolution.fix(candidates, Math.max(leastEvidence, LEAST_OWN_EVIDENCE));
  const result = { lanes, cycles: resolution.cycles, evidence, evidenceAtEnd: -Infinity };
  if (evidence === 0) return result;

  const bySpell = sort(
    group(candidates, ({ spell }) => spell),
    ([spell]) => spell,
  ).map(([, own]) => own);
  const confirmSpells = (): void => {
    if (bySpell.length > 1)
      result.evidenceAtEnd = Math.max(result.evidenceAtEnd, resolution.confirm(bySpell));
  };
  confirmSpells();
  // Arcs that did not follow may be too weakly linked to the rest, or have a position of their own.
  let rest = resolution.beyondReach(candidates);
  for (let restart = 0; restart < MOST_RESTARTS && rest.length > FEWEST_FIXED_TOGETHER; restart++) {
    if (resolution.fix(rest, LEAST_EVIDENCE) === 0) break;
    const tried = new Set(rest.filter((one) => resolution.isFixed(one)));
    confirmSpells();
    rest = resolution.beyondReach(candidates).filter((one) => !tried.has(one));
  }
  return result;
}
