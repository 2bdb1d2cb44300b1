import { DAY_S } from '@groundshift/geodesy';
import { robustSigma } from '../robust-statistics';
import { byComponent, COMPONENTS, intervalS, type ByComponent, type Series } from '../series';
import { standardChanges } from './sigma-scale';
import type { MotionEvent } from './terms';

/** A step needs this many solutions on each side, so that one or two strays make none. */
export const STEP_SOLUTIONS = 3;
/** Until this many solutions follow it, a step is fresh. */
const FRESH_SOLUTIONS = 6;
/** Daily solutions of normal noise pass this in height about once in 20 years. */
const FRESH_STEP_SIGMAS = 3.8;
/** No event passes that takes less than this from the sum of squares. */
export const LEAST_GAIN = FRESH_STEP_SIGMAS ** 2;
/** With more solutions a true event stands out further, so more can be asked of it. */
const SETTLED_SIGMAS = 4.6;
/** Added to the squared limit in the plane, where noise has two ways to pass it. */
const PLANE_ALLOWANCE = 6;
/** Each solution after a fresh step must show at least this share of it. */
const LEAST_CONFIRMING_SHARE = 1 / 3;
/** Noise comes in spells; this many solutions on each side of an event show how it was then. */
const SPELL_SOLUTIONS = 20;
/** The scatter of so few solutions passes the usual one by up to this factor by chance. */
const CHANCE_SPELL_FACTOR = 1.3;

/** Decides whether an event at a solution stands out from the noise. */
export class EventTest {
  private readonly changes: ByComponent<Float64Array>;
  private readonly usualChange: ByComponent;
  /** More solutions a day are more chances of a false event. */
  private readonly rateAllowance: number;

  constructor(private readonly series: Series) {
    this.changes = byComponent((component) => standardChanges(series, component));
    this.usualChange = byComponent((component) => robustSigma(this.changes[component]));
    this.rateAllowance = 2 * Math.log(Math.max(DAY_S / intervalS(series), 1));
  }

  /** `size` and `sigma` are those of the event; `freedom` is that of the noise's scale. */
  passes(
    kind: MotionEvent['kind'],
    index: number,
    { value, sigma }: { value: ByComponent; sigma: ByComponent },
    freedom: number,
  ): boolean {
    const fresh = kind === 'step' && this.series.time.length - index < FRESH_SOLUTIONS;
    const normalLimit = (fresh ? FRESH_STEP_SIGMAS : SETTLED_SIGMAS) ** 2 + this.rateAllowance;
    // Student's t² with the tail of a normal z² is close to ν (exp(z²/ν) − 1).
    const limit = (squared: number): number => freedom * Math.expm1(squared / freedom);
    const standsOut = ({ east, north, up }: ByComponent): boolean =>
      up ** 2 > limit(normalLimit) || east ** 2 + north ** 2 > limit(normalLimit + PLANE_ALLOWANCE);
    const ratios = byComponent((component) => value[component] / sigma[component]);
    return (
      standsOut(ratios) &&
      standsOut(byComponent((component) => ratios[component] / this.spell(component, index))) &&
      (!fresh || this.isConfirmed(index, value, sigma))
    );
  }

  /** How much noisier than usual the solutions around an index are; at least 1. */
  private spell(component: keyof ByComponent, index: number): number {
    const around = this.changes[component].subarray(
      Math.max(index - SPELL_SOLUTIONS, 0),
      index + SPELL_SOLUTIONS,
    );
    const usual = this.usualChange[component];
    return usual > 0 ? Math.max(robustSigma(around) / usual / CHANCE_SPELL_FACTOR, 1) : 1;
  }

  /** Whether no solution since a step falls far short of the others, along the step. */
  private isConfirmed(index: number, sizeMm: ByComponent, sigmaMm: ByComponent): boolean {
    const along = (offsetOf: (component: keyof ByComponent) => number): number =>
      COMPONENTS.reduce((sum, c) => sum + (offsetOf(c) * sizeMm[c]) / sigmaMm[c] ** 2, 0);
    const reached = Array.from(this.series.time.subarray(index), (_, later) =>
      along((component) => this.series.offsetMm[component][index + later]),
    );
    const mean = reached.reduce((sum, value) => sum + value) / reached.length;
    const allowed = (1 - LEAST_CONFIRMING_SHARE) * along((component) => sizeMm[component]);
    return reached.every((value) => mean - value <= allowed);
  }
}
