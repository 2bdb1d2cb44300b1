import { DAY_S } from '@groundshift/geodesy';
import { byComponent } from '../series';
import type { MotionFit } from './motion-fit';
import type { MotionEvent } from './terms';

/** Snow lies on an antenna for a winter at most. */
const LONGEST_EXCURSION_S = 200 * DAY_S;
/** A station is back when less than this share of its farthest excursion is left. */
const RETURNED_SHARE = 1 / 3;

/** The length of the shortest run from the first step that ends where it began; 0 if none does. */
function excursionLength(fit: MotionFit, steps: readonly MotionEvent[]): number {
  const unitMm = fit.sizeOf(steps[0]).sigma;
  let sum = byComponent(() => 0);
  let farthest = 0;
  for (const [index, step] of steps.entries()) {
    if (step.time - steps[0].time > LONGEST_EXCURSION_S) break;
    const sizeMm = fit.sizeOf(step).value;
    sum = byComponent((component) => sum[component] + sizeMm[component] / unitMm[component]);
    const distance = Math.hypot(sum.east, sum.north, sum.up);
    if (distance < RETURNED_SHARE * farthest) return index + 1;
    farthest = Math.max(farthest, distance);
  }
  return 0;
}

/** The steps among the events, which ascend in time, that leave no lasting displacement. */
export function reversedSteps(fit: MotionFit, events: readonly MotionEvent[]): Set<MotionEvent> {
  const steps = events.filter((event) => event.kind === 'step');
  const reversed = new Set<MotionEvent>();
  for (let start = 0; start < steps.length;) {
    const length = excursionLength(fit, steps.slice(start));
    for (const step of steps.slice(start, start + length)) reversed.add(step);
    start += Math.max(length, 1);
  }
  return reversed;
}
