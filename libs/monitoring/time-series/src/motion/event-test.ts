import { median } from '@groundshift/estimation';
import { DAY_S } from '@groundshift/geodesy';
import { byComponent, COMPONENTS, intervalS, type ByComponent, type Series } from '../series';
import { standardChanges } from './sigma-scale';
import type { MotionEvent } from './terms';

/** A step needs this many solutions on each side, so that one or two strays make none. */
export const STEP_SOLUTIONS = 3;
/** Until this many solutions follow it, a step is fresh. */
const FRESH_SOLUTIONS = 6;
/**
 * For a step in height with just enough solutions after it. Daily solutions of normal noise pass
 * this about once in 15 years.
 */
const FIRST_STEP_SIGMAS = 3.5;
/** No event passes that takes less than this from the sum of squares. */
export const LEAST_GAIN = FIRST_STEP_SIGMAS ** 2;
/** With more solutions a true event stands out further, so more can be asked of it. */
const FRESH_STEP_SIGMAS = 4.3;
const SETTLED_SIGMAS = 4.6;
/** Added to the squared limit in the plane, where noise has two ways to pass it. */
const PLANE_ALLOWANCE = 6;
/** No less is asked in the plane, where the noise is small beside the steps that matter. */
const LEAST_PLANE_SIGMAS = 4.7;
/** Each solution after a fresh step must show at least this share of it. */
const LEAST_CONFIRMING_SHARE = 1 / 3;
/** Noise comes in spells; this many solutions on each side of an event show how it was then. */
const SPELL_SOLUTIONS = 20;
/** The scatter of so few solutions passes the usual one by up to this factor by chance. */
const CHANCE_SPELL_FACTOR = 1.5;
/** The largest changes are steps and strays, not noise. */
const TRIMMED_SHARE = 0.1;

/** Steadier over a few values than their median absolute deviation. */
export function typicalChange(changes: Float64Array): number {
  const centre = median(changes);
  const sizes = changes.map((change) => Math.abs(change - centre)).sort();
  const kept = sizes.subarray(0, Math.floor((1 - TRIMMED_SHARE) * sizes.length));
  return kept.reduce((sum, size) => sum + size, 0) / kept.length;
}

/** Student's t² with the tail of a normal z² is close to ν (exp(z²/ν) − 1). */
function studentLimit(normalSquared: number, freedom: number): number {
  return freedom * Math.expm1(normalSquared / freedom);
}

/** Decides whether an event at a solution stands out from the noise. */
export class EventTest {
  private readonly changes: ByComponent<Float64Array>;
  private readonly usualChange: ByComponent;
  /** More solutions a day are more chances of a false event. */
  private readonly rateAllowance: number;

  constructor(private readonly series: Series) {
    this.changes = byComponent((component) => standardChanges(series, component));
    this.usualChange = byComponent((component) => typicalChange(this.changes[component]));
    this.rateAllowance = 2 * Math.log(Math.max(DAY_S / intervalS(series), 1));
  }

  /** `size` and `sigma` are those of the event; `freedom` is that of the noise's scale. */
  passes(
    kind: MotionEvent['kind'],
    index: number,
    { value, sigma }: { value: ByComponent; sigma: ByComponent },
    freedom: number,
  ): boolean {
    const later = this.series.time.length - index;
    const fresh = kind === 'step' && later < FRESH_SOLUTIONS;
    const freshSigmas = later === STEP_SOLUTIONS ? FIRST_STEP_SIGMAS : FRESH_STEP_SIGMAS;
    const sigmas = fresh ? freshSigmas : SETTLED_SIGMAS;
    const heightLimit = studentLimit(sigmas ** 2 + this.rateAllowance, freedom);
    const planeLimit = studentLimit(
      Math.max(sigmas ** 2 + PLANE_ALLOWANCE, LEAST_PLANE_SIGMAS ** 2) + this.rateAllowance,
      2 * freedom,
    );
    const standsOut = ({ east, north, up }: ByComponent): boolean =>
      up ** 2 > heightLimit || east ** 2 + north ** 2 > planeLimit;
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
    return usual > 0 ? Math.max(typicalChange(around) / usual / CHANCE_SPELL_FACTOR, 1) : 1;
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
