import { type Ecef, fromEnu } from '@groundshift/geodesy';
import type { Mode, Solution } from '@groundshift/solutions';
import type { Fit, Rejection } from './fit';
import { type HiddenErrors, totalCovarianceM2 } from './uncertainty';

/** A position this uncertain says nothing about deformation. */
const LARGEST_SIGMA_M = 0.5;
const FLOAT_NOTE = 'too few integer ambiguities could be validated';

export function rejected(mode: Mode, note: string, references: string[] = []): Solution {
  return { mode, status: 'rejected', fixedShare: 0, references, note, epochs: 0 };
}

export function joinNotes(...notes: (string | undefined)[]): string {
  return notes.filter(Boolean).join('; ');
}

/** `origin` is where the rover was reduced. */
export function toSolution(
  mode: Mode,
  fit: Fit | Rejection,
  { origin, references, hidden }: { origin: Ecef; references: string[]; hidden: HiddenErrors },
): Solution {
  if (fit.status === 'rejected') return rejected(mode, fit.reason, references);
  const covariance = totalCovarianceM2(fit, hidden);
  const [east, north, up] = [0, 4, 8].map((at) => Math.sqrt(covariance[at]));
  const sigmaM = Math.hypot(east, north, up);
  if (!(sigmaM <= LARGEST_SIGMA_M)) {
    const note = `the data is too short or too noisy: the position is uncertain by ${sigmaM.toFixed(1)} m`;
    return rejected(mode, note, references);
  }
  return {
    mode,
    status: fit.status,
    position: fromEnu(fit.offsetM, origin),
    sigmaM: [east, north, up],
    correlation: [
      covariance[1] / (east * north),
      covariance[2] / (east * up),
      covariance[5] / (north * up),
    ],
    fixedShare: fit.fixedShare,
    references,
    note: fit.status === 'float' ? FLOAT_NOTE : '',
    epochs: fit.epochs,
    residualRmsM: fit.residualRmsM,
  };
}
