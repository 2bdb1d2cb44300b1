import { type Ecef, fromEnu } from '@groundshift/geodesy';
import type { Mode, Solution } from '@groundshift/solutions';
import { clockTime, movementNote } from '../movement/wording';
import type { Rejection } from './baseline';
import type { Fit } from './fit';
import { type HiddenErrors, totalCovarianceM2 } from './uncertainty';

/** A position this uncertain says nothing about deformation. */
const LARGEST_SIGMA_M = 0.5;
export const FLOAT_NOTE = 'too few integer ambiguities could be validated';

/** A baseline's fit, with what makes a solution of it. */
export interface ModeFit<F extends Omit<Fit, 'attempt'> = Fit> {
  mode: Mode;
  fit: F | Rejection;
  /** Where the rover was reduced. */
  origin: Ecef;
  references: string[];
  hidden: HiddenErrors;
}

export function rejected(mode: Mode, note: string, references: string[] = []): Solution {
  return { mode, status: 'rejected', fixedShare: 0, references, note, epochs: 0 };
}

export function joinNotes(...notes: (string | undefined)[]): string {
  return notes.filter(Boolean).join('; ');
}

export function toSolution({
  mode,
  fit,
  origin,
  references,
  hidden,
}: ModeFit<Omit<Fit, 'attempt'>>): Solution {
  if (fit.status === 'rejected') return rejected(mode, fit.reason, references);
  const { movements, unconfirmedFrom } = fit;
  const moved = movements.length > 0 ? { movements } : {};
  const covariance = totalCovarianceM2(fit, hidden);
  const [east, north, up] = [0, 4, 8].map((at) => Math.sqrt(covariance[at]));
  const sigmaM = Math.hypot(east, north, up);
  if (!(sigmaM <= LARGEST_SIGMA_M)) {
    const note = `the data is too short or too noisy: the position is uncertain by ${sigmaM.toFixed(1)} m`;
    return { ...rejected(mode, joinNotes(movementNote(movements), note), references), ...moved };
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
    note: joinNotes(
      movementNote(movements),
      fit.status === 'float' ? FLOAT_NOTE : '',
      unconfirmedFrom === undefined
        ? ''
        : `the data from ${clockTime(unconfirmedFrom)} on takes no integers at this position, so it does not confirm it`,
    ),
    epochs: fit.epochs,
    residualRmsM: fit.residualRmsM,
    ...moved,
  };
}
