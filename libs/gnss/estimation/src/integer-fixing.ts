import { Cholesky } from './cholesky';
import { type Gaussian, marginal, observe } from './gaussian';
import { type IntegerCandidate, type IntegerSearch, searchIntegers } from './lambda';

/** Ambiguities are fixed this many at a time, each batch given the earlier ones. */
const BATCH_SIZE = 24;
/** Trying ever smaller subsets would find one that passes by chance, so most must stay. */
const SMALLEST_SHARE_OF_FIRST_BATCH = 0.6;
/** How much likelier the best integers must be than the second best. */
const LEAST_ODDS = 1000;
/** The chance of a wrong fix that the precision alone may leave, before the odds are looked at. */
const LARGEST_FAILURE_RATE = 0.01;
const HOPELESS_FAILURE_RATE = 1;
/** An ambiguity this far from its integer, given all the others, has an unmodelled bias. */
const LARGEST_OFFSET_CYCLES = 0.25;

/** What is known of the factor by which the covariance is wrong: `misfit / freedom`. */
interface ScaleEvidence {
  misfit: number;
  freedom: number;
}

/** One of the ambiguities that are to be fixed. */
export interface Ambiguity {
  /** How much data it stands for. */
  worth: number;
  /** If all fail together, each family is tried alone, as one may be biased. */
  family: number;
  /**
   * Ambiguities with one `clock` share an unknown offset, so that only their differences are integers.
   * Absent if the offset is known.
   */
  clock?: number;
  /** Whether it is counted in half cycles. It then cannot give whole ones their offset. */
  half?: boolean;
}

export interface FixingOptions {
  /** The degrees of freedom behind the covariance's scale. Few make the validation stricter. */
  freedom: number;
  /**
   * The first batch needs this many integers, so that they check each other. With 0, other integers
   * hold the solution already, and each batch stands for itself.
   */
  fewest: number;
  ambiguities: Ambiguity[];
}

/** Bounds the chance that rounding one after another goes wrong, by the normal tail's Mills ratio. */
function failureRate(conditionalVariances: Iterable<number>, scale: number): number {
  return [...conditionalVariances].reduce((sum, variance) => {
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

/** Fixes batch after batch, each given the earlier ones. */
class Fixer {
  readonly fixed: Float64Array;
  private readonly state: Gaussian;
  private readonly scale: ScaleEvidence;
  private readonly knownClocks = new Set<number | undefined>([undefined]);

  constructor(
    floats: Gaussian,
    private readonly options: FixingOptions,
  ) {
    this.state = marginal(floats, [...floats.mean.keys()]);
    this.fixed = new Float64Array(floats.mean.length).fill(NaN);
    this.scale = { misfit: options.freedom, freedom: options.freedom };
  }

  /** Whether a first batch of these could be fixed. The rest then follow. */
  fixTogether(indexes: number[]): boolean {
    const { fewest, ambiguities } = this.options;
    const worthOf = (some: number[]): number =>
      some.reduce((sum, index) => sum + ambiguities[index].worth, 0);
    const waiting = [...indexes];
    if (fewest > 0) {
      const first = waiting.splice(0, BATCH_SIZE);
      const least = SMALLEST_SHARE_OF_FIRST_BATCH * worthOf(first);
      if (!this.fixBatch(first, fewest, (some) => worthOf(some) >= least)) return false;
    }
    this.roundSureOnes(indexes);
    const unsure = waiting.filter(
      (index) => Number.isNaN(this.fixed[index]) && !this.isSure(index),
    );
    while (unsure.length > 0) {
      const batch = unsure.splice(0, BATCH_SIZE).filter((index) => Number.isNaN(this.fixed[index]));
      if (this.fixBatch(batch)) this.roundSureOnes(indexes);
    }
    return true;
  }

  private varianceOf(index: number): number {
    return this.state.covariance[index * (this.fixed.length + 1)];
  }

  /** Whether an ambiguity is precise enough by itself, so that no search could help it. */
  private isSure(index: number): boolean {
    return failureRate([this.varianceOf(index)], 1) <= LARGEST_FAILURE_RATE;
  }

  /** Rounds one after another, the most precise first. */
  private roundSureOnes(indexes: number[]): void {
    const left = indexes.filter((index) => Number.isNaN(this.fixed[index]));
    for (const index of left.sort((a, b) => this.varianceOf(a) - this.varianceOf(b))) {
      if (!this.isSure(index)) continue;
      const variance = this.varianceOf(index);
      const integer = Math.round(this.state.mean[index]);
      const offset = Math.abs(this.state.mean[index] - integer);
      const candidate = (distance: number): IntegerCandidate => ({
        integers: Float64Array.of(integer),
        misfit: distance ** 2 / variance,
      });
      const search = {
        best: candidate(offset),
        second: candidate(1 - offset),
        conditionalVariances: Float64Array.of(variance),
      };
      if (offset <= LARGEST_OFFSET_CYCLES && isValidated(search, this.scale))
        this.hold([index], search.best.integers, search);
    }
  }

  /** Those that would be precise enough if all the others were fixed. */
  private hopeful(batch: number[]): number[] {
    const floats = marginal(this.state, batch);
    const offsets = offsetsGivenOthers(floats, floats.mean);
    return batch.filter(
      (_, place) => failureRate([offsets[place].variance], 1) <= LARGEST_FAILURE_RATE,
    );
  }

  /** For each unknown clock, the first of its ambiguities is set to an integer; lone ones are left out. */
  private choosePivots(batch: number[]): { pivots: number[]; others: number[] } {
    const { ambiguities } = this.options;
    const pivots: number[] = [];
    const others = batch.filter((index) => this.knownClocks.has(ambiguities[index].clock));
    for (const clock of new Set(batch.map((index) => ambiguities[index].clock))) {
      if (this.knownClocks.has(clock)) continue;
      const own = batch.filter((index) => ambiguities[index].clock === clock);
      const pivot = own.find((index) => !ambiguities[index].half);
      if (pivot === undefined || own.length < 2) continue;
      pivots.push(pivot);
      others.push(...own.filter((index) => index !== pivot));
    }
    return { pivots, others };
  }

  /** Leaves out the most doubtful ambiguity until the rest validate. */
  private fixBatch(
    batch: number[],
    fewest = 1,
    isEnough: (some: number[]) => boolean = () => true,
  ): boolean {
    for (let left = this.hopeful(batch); isEnough(left);) {
      const { pivots, others } = this.choosePivots(left);
      if (others.length < fewest) return false;
      const indexes = [...others, ...pivots];
      const floats = marginal(this.state, indexes);
      const integers = floats.mean.map(Math.round);
      const given = marginal(floats, [...indexes.keys()]);
      for (let at = others.length; at < indexes.length; at++) observe(given, at, integers[at], 0);
      const search = searchIntegers(marginal(given, [...others.keys()]));
      if (search) integers.set(search.best.integers);
      const offsets = offsetsGivenOthers(floats, integers);
      const unbiased = offsets.every(({ cycles }) => cycles <= LARGEST_OFFSET_CYCLES);
      if (search && unbiased && isValidated(search, this.scale)) {
        this.hold(indexes, integers, search);
        return true;
      }
      // Where the precision of them all is far from enough, that of fewer is no better.
      if (!search || failureRate(search.conditionalVariances, 1) > HOPELESS_FAILURE_RATE)
        return false;
      const doubts = offsets.map(({ cycles, variance }) => cycles + Math.sqrt(variance));
      const worst = indexes[doubts.indexOf(Math.max(...doubts))];
      left = left.filter((index) => index !== worst);
    }
    return false;
  }

  private hold(indexes: number[], integers: Float64Array, { best }: IntegerSearch): void {
    indexes.forEach((index, place) => {
      this.fixed[index] = integers[place];
      this.knownClocks.add(this.options.ambiguities[index].clock);
      observe(this.state, index, integers[place], 0);
    });
    this.scale.misfit += best.misfit;
    this.scale.freedom += best.integers.length;
  }
}

/**
 * Fixes as many ambiguities as can be validated; the others are NaN. They are given in cycles, the
 * best observed first. The covariance must allow for the unknown offsets of their clocks.
 */
export function fixIntegers(floats: Gaussian, options: FixingOptions): Float64Array {
  const { ambiguities } = options;
  const all = [...ambiguities.keys()];
  const fixer = new Fixer(floats, options);
  const families = [...new Set(ambiguities.map(({ family }) => family))];
  if (!fixer.fixTogether(all) && families.length > 1) {
    for (const family of families) {
      fixer.fixTogether(all.filter((index) => ambiguities[index].family === family));
    }
  }
  return fixer.fixed;
}
