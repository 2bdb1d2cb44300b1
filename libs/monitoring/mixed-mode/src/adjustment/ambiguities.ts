import { fixIntegers, marginal } from '@groundshift/estimation';
import type { Estimate } from './adjustment';
import type { Arcs } from './arcs';

/** The values that an ambiguity may take: `offsetM + cycles · wavelengthM`. */
export interface Lane {
  wavelengthM: number;
  offsetM: number;
}

/** With the position free, fewer ambiguities fit any integers. */
const FEWEST_FIXED_TOGETHER = 4;
/** The noise model is never trusted more than this many degrees of freedom would warrant. */
const MOST_FREEDOM = 30;

/**
 * The validated whole (or half) cycles of each arc less its datum's: NaN where there are none, and 0
 * for a datum. Arcs without a lane stay float. `biasM` is the error that lasts a whole arc, which no
 * residual shows because the ambiguity takes it up.
 */
export function resolveCycles(
  { list }: Arcs,
  float: Estimate,
  lanes: (Lane | undefined)[],
  biasM: number,
): Float64Array {
  const firstArc = float.free.mean.length - float.floatArcs.length;
  const candidates = float.floatArcs
    .flatMap((index, place) => {
      const arc = list[index];
      const lane = lanes[index];
      if (!lane) return [];
      const step = arc.halfCycle || list[arc.datum].halfCycle ? 0.5 : 1;
      const stepM = step * lane.wavelengthM;
      const steps = (float.ambiguitiesM[index] - lane.offsetM) / stepM;
      return { index, arc, step, stepM, steps, parameter: firstArc + place };
    })
    .sort((a, b) => b.arc.rows * b.step ** 2 - a.arc.rows * a.step ** 2);

  const floats = marginal(
    float.free,
    candidates.map(({ parameter }) => parameter),
  );
  for (const [a, one] of candidates.entries()) {
    floats.mean[a] = one.steps - Math.round(one.steps);
    for (let b = 0; b < candidates.length; b++) {
      const other = candidates[b];
      const biases = Number(a === b) + Number(one.arc.datum === other.arc.datum);
      const at = a * candidates.length + b;
      floats.covariance[at] =
        (floats.covariance[at] + biases * biasM * biasM) / (one.stepM * other.stepM);
    }
  }
  const integers = fixIntegers(floats, {
    freedom: Math.min(float.noise.freedom, MOST_FREEDOM),
    fewest: FEWEST_FIXED_TOGETHER,
    families: candidates.map(({ arc }) => arc.channel),
    worth: candidates.map(({ arc }) => arc.rows),
  });
  const cycles = Float64Array.from(list, ({ datum }, index) => (datum === index ? 0 : NaN));
  for (const [place, { index, step, steps }] of candidates.entries()) {
    cycles[index] = step * (Math.round(steps) + integers[place]);
  }
  return cycles;
}
