import { Cholesky } from './cholesky';
import { type Gaussian, marginal, observe } from './gaussian';
import { type IntegerSearch, searchIntegers } from './lambda';

/** Ambiguities are fixed this many at a time, each batch given the earlier ones. */
const BATCH_SIZE = 24;
/** Trying ever smaller subsets would find one that passes by chance, so most must stay. */
const SMALLEST_SHARE_OF_FIRST_BATCH = 0.6;
/** How much likelier the best integers must be than the second best. */
const LEAST_ODDS = 1000;
/** The chance of a wrong fix that the precision alone may leave, before the odds are looked at. */
const LARGEST_FAILURE_RATE = 0.01;
/** An ambiguity this far from its integer, given all the others, has an unmodelled bias. */
const LARGEST_OFFSET_CYCLES = 0.25;

/** An ambiguity that is left out speaks against the others if they put it this far from any integer. */
const CONTRADICTING_CYCLES = 0.2;
const CONTRADICTING_SIGMAS = 2;
/** Each such contradiction must be outweighed by this many more that agree. */
const AGREEMENTS_PER_CONTRADICTION = 4;

/** What is known of the factor by which the covariance is wrong: `misfit / freedom`. */
interface ScaleEvidence {
  misfit: number;
  freedom: number;
}

/** Whether a subset may be fixed, given how many of the rest contradict it. */
type Sufficiency = (indexes: number[], contradictions: number) => boolean;

export interface FixingOptions {
  /** The degrees of freedom behind the covariance's scale. Few make the validation stricter. */
  freedom: number;
  /** The first batch needs this many ambiguities, so that they check each other. */
  fewest: number;
  /** How much data each ambiguity stands for. */
  worth: number[];
  /** Each one's family. If all fail together, each family is tried alone, as one may be biased. */
  families?: number[];
}

/** Bounds the chance that rounding one after another goes wrong, by the normal tail's Mills ratio. */
function failureRate(conditionalVariances: Float64Array, scale: number): number {
  return conditionalVariances.reduce((sum, variance) => {
    const reach = 0.5 / Math.sqrt(variance * scale);
    return sum + (Math.sqrt(2 / Math.PI) * Math.exp(-(reach ** 2) / 2)) / reach;
  }, 0);
}

/**
 * With the covariance's scale uncertain, the likelihood is Student's. Its odds act as the usual
 * ratio test when little is known of the scale, and as the difference test when much is.
 */
function isValidated(search: IntegerSearch, evidence: ScaleEvidence): boolean {
  const freedom = evidence.freedom + search.conditionalVariances.length;
  const best = evidence.misfit + search.best.misfit;
  const second = evidence.misfit + search.second.misfit;
  return (
    (freedom / 2) * Math.log(second / best) >= Math.log(LEAST_ODDS) &&
    failureRate(search.conditionalVariances, Math.max(1, best / freedom)) <= LARGEST_FAILURE_RATE
  );
}

/** Each ambiguity's distance from its integer, and its variance, when all the others are fixed. */
function offsetsGivenOthers(
  floats: Gaussian,
  integers: Float64Array,
): { cycles: number; variance: number }[] {
  const size = integers.length;
  const factor = Cholesky.of(floats.covariance, size);
  if (!factor) return [...integers].map(() => ({ cycles: Infinity, variance: Infinity }));
  const precision = factor.inverse();
  const pulls = factor.solve(floats.mean.map((value, index) => value - integers[index]));
  return [...pulls].map((pull, index) => {
    const variance = 1 / precision[index * size + index];
    return { cycles: Math.abs(pull * variance), variance };
  });
}

/** How many of the batch's other ambiguities fall between integers once some are held at theirs. */
function countContradictions(
  all: Gaussian,
  batch: number[],
  held: number[],
  integers: Float64Array,
): number {
  const others = batch.filter((index) => !held.includes(index));
  if (others.length === 0) return 0;
  const state = marginal(all, [...others, ...held]);
  integers.forEach((integer, place) => observe(state, others.length + place, integer, 0));
  return others.filter((_, place) => {
    const sigma = Math.sqrt(state.covariance[place * (batch.length + 1)]);
    const offset = Math.abs(state.mean[place] - Math.round(state.mean[place]));
    return offset > Math.max(CONTRADICTING_CYCLES, CONTRADICTING_SIGMAS * sigma);
  }).length;
}

/** Leaves out the most doubtful ambiguity until the rest validate. */
function fixBatch(
  all: Gaussian,
  batch: number[],
  isEnough: Sufficiency,
  evidence: ScaleEvidence,
): { indexes: number[]; search: IntegerSearch } | undefined {
  for (const indexes = [...batch]; isEnough(indexes, 0);) {
    const floats = marginal(all, indexes);
    const search = searchIntegers(floats);
    if (!search) return undefined;
    const offsets = offsetsGivenOthers(floats, search.best.integers);
    const unbiased = offsets.every(({ cycles }) => cycles <= LARGEST_OFFSET_CYCLES);
    if (unbiased && isValidated(search, evidence)) {
      const contradictions = countContradictions(all, batch, indexes, search.best.integers);
      return isEnough(indexes, contradictions) ? { indexes, search } : undefined;
    }
    const doubts = offsets.map(({ cycles, variance }) => cycles + Math.sqrt(variance));
    indexes.splice(doubts.indexOf(Math.max(...doubts)), 1);
  }
  return undefined;
}

/**
 * Fixes as many ambiguities as can be validated; the others are NaN. They are given in cycles,
 * the best observed first.
 */
export function fixIntegers(floats: Gaussian, options: FixingOptions): Float64Array {
  const { freedom, fewest, worth, families = [] } = options;
  const all = [...floats.mean.keys()];
  const state = marginal(floats, all);
  const fixed = new Float64Array(all.length).fill(NaN);
  const evidence = { misfit: freedom, freedom };
  const tryBatch = (
    batch: number[],
    isEnough: Sufficiency = (some) => some.length > 0,
  ): boolean => {
    const result = fixBatch(state, batch, isEnough, evidence);
    if (!result) return false;
    const { integers, misfit } = result.search.best;
    result.indexes.forEach((index, place) => {
      fixed[index] = integers[place];
      observe(state, index, integers[place], 0);
    });
    evidence.misfit += misfit;
    evidence.freedom += integers.length;
    return true;
  };

  const worthOf = (some: number[]): number => some.reduce((sum, index) => sum + worth[index], 0);
  const fixTogether = (indexes: number[]): boolean => {
    const waiting = [...indexes];
    const first = waiting.splice(0, BATCH_SIZE);
    const isMost: Sufficiency = (some, contradictions) =>
      some.length >= fewest + AGREEMENTS_PER_CONTRADICTION * contradictions &&
      worthOf(some) >= SMALLEST_SHARE_OF_FIRST_BATCH * worthOf(first);
    if (!tryBatch(first, isMost)) return false;
    while (waiting.length > 0) tryBatch(waiting.splice(0, BATCH_SIZE));
    for (const index of indexes) if (Number.isNaN(fixed[index])) tryBatch([index]);
    return true;
  };

  const kin = [...new Set(families)].map((one) => all.filter((index) => families[index] === one));
  if (!fixTogether(all) && kin.length > 1) kin.forEach(fixTogether);
  return fixed;
}
