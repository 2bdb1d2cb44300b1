import { HOUR_S } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import { attemptFloat, type FloatAttempt } from './attempt';
import type { Baseline } from './baseline';

/** Assumed where nothing has measured it: a moderately active ionosphere. */
export const ASSUMED_IONOSPHERE_PER_M = 1.5e-6;
/** On shorter baselines the phases' noise hides the ionosphere. */
export const SHORTEST_MEASURING_BASELINE_M = 2000;
/** The stillest ionosphere and the wildest. */
const IONOSPHERE_PER_M = { least: 0.5e-6, most: 15e-6 };
/** The ambiguities and the position take up most of it, and the more the shorter the arcs are. */
const IONOSPHERE_PER_RESIDUAL = 2.5;
const ABSORBING_S = HOUR_S;
/** Over less time, a strong and steady gradient leaves hardly any residuals. */
const SHORTEST_REASSURING_S = 3 * HOUR_S;

/** What no movement of the antenna could explain, at unit weight. */
function unexplainedM({ float }: FloatAttempt): number {
  const { sights, weights } = float.normals.equations.differences;
  return kernels.unexplainedM(sights, weights, float.residualsM);
}

/** The ionosphere per metre as an uncorrected baseline's own residuals suggest it, where no reference baseline has measured it. */
export function ownIonospherePerM(baseline: () => Baseline, lengthM: number): number {
  const attempt =
    lengthM >= SHORTEST_MEASURING_BASELINE_M &&
    attemptFloat(baseline(), { shifts: [], denied: [] });
  if (!attempt || 'reason' in attempt) return ASSUMED_IONOSPHERE_PER_M;
  const { spells } = attempt.arcs;
  const longestS = Math.max(0, ...spells.map(({ start, end }) => end - start));
  const ratio = IONOSPHERE_PER_RESIDUAL * (1 + ABSORBING_S / (ABSORBING_S + longestS));
  const least =
    longestS >= SHORTEST_REASSURING_S ? IONOSPHERE_PER_M.least : ASSUMED_IONOSPHERE_PER_M;
  return Math.max(
    least,
    Math.min(IONOSPHERE_PER_M.most, (ratio * unexplainedM(attempt)) / lengthM || 0),
  );
}
