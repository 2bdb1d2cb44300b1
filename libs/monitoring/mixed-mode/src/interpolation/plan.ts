import type { Warning } from '@groundshift/diagnostics';
import type { Interpolation, SolverSettings } from '@groundshift/solutions';
import {
  allowedReferences,
  type Choice,
  chooseReferences,
  describeChoice,
  type Site,
} from './reference-choice';
import { noiseFactor } from './weights';

/** Beyond this the correction adds more error than the ionosphere that it removes. */
const LARGEST_NOISE_FACTOR = 10;

export function listIds(sites: { id: string }[]): string {
  return sites.map(({ id }) => id).join(', ');
}

function tooFewReferences(references: { id: string }[]): Warning {
  const present = references.length > 0 ? `only ${listIds(references)} can` : 'none can';
  return {
    code: 'too-few-references',
    message: `the correction needs three dual-frequency references, and ${present} be used; add references around the monitors, or supply their data`,
  };
}

/** A monitor's references and weights, or else the warning that says why it cannot be corrected. */
export function planMonitor<S extends Site>(
  monitor: Site,
  references: S[],
  settings: SolverSettings,
): { choice: Choice<S> } | { obstacle: Warning } {
  if (references.length < 3) return { obstacle: tooFewReferences(references) };
  const choice = chooseReferences(monitor.marker, references, settings);
  if (!choice) {
    const message = `references ${listIds(references)} are collinear, so nothing can be interpolated across their line; add a reference to one side of it`;
    return { obstacle: { code: 'collinear-references', message } };
  }
  const factor = noiseFactor(choice.weights);
  if (factor <= LARGEST_NOISE_FACTOR) return { choice };
  const message = `${monitor.id} is too far outside references ${listIds(choice.references)}, or they are nearly collinear: the correction would multiply the noise by ${factor.toFixed(0)}; add a reference beyond it`;
  return { obstacle: { code: 'extrapolation', station: monitor.id, message } };
}

export function extrapolationWarnings(station: string, interpolation: Interpolation): Warning[] {
  if (interpolation.inside) return [];
  const references = Object.keys(interpolation.weights).join(', ');
  const message = `${station} lies outside references ${references}, so its correction is extrapolated, with a noise factor of ${interpolation.noiseFactor.toFixed(1)}; a reference beyond it would lower that`;
  return [{ code: 'extrapolation', station, message }];
}

/** The weights and noise factors of a layout, before any data exists. */
export function planNetwork(
  references: Site[],
  monitors: Site[],
  settings: SolverSettings,
): { interpolations: Record<string, Interpolation>; warnings: Warning[] } {
  const allowed = allowedReferences(references, settings);
  const interpolations: [string, Interpolation][] = [];
  const warnings: Warning[] = [];
  for (const monitor of monitors) {
    const plan = planMonitor(monitor, allowed, settings);
    if ('choice' in plan) {
      const interpolation = describeChoice(monitor.marker, plan.choice);
      interpolations.push([monitor.id, interpolation]);
      warnings.push(...extrapolationWarnings(monitor.id, interpolation));
    } else if (!warnings.some(({ message }) => message === plan.obstacle.message)) {
      warnings.push(plan.obstacle);
    }
  }
  return { interpolations: Object.fromEntries(interpolations), warnings };
}
