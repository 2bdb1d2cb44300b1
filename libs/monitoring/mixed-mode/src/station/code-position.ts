import { type Ecef, fromEnu } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Sky } from '../sky/sky';
import type { Reception } from './reception';
import { siteAt } from './site';

const MOST_ITERATIONS = 15;
const SETTLED_M = 0.1;

/**
 * The antenna's position from first-band codes, starting anywhere on the same side of the Earth.
 * `errorsM` are known errors of the codes, up to a clock: a reference's own misfits, for instance.
 */
export function codePosition(
  sky: Sky,
  { tagOffsetS, first }: Reception,
  start: Ecef,
  errorsM?: Float64Array,
): Ecef | undefined {
  let position = start;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const site = siteAt(sky, position);
    const shiftM = kernels.codeShift(site, tagOffsetS, first.codeM, errorsM ?? null);
    if (!shiftM) return undefined;
    const [east, north, up] = shiftM;
    position = fromEnu([east, north, up], position, site.frame);
    if (Math.hypot(east, north, up) < SETTLED_M) return position;
  }
  return undefined;
}
