import { HOUR_S } from '@groundshift/geodesy';
import type { Solution, StationResult } from '@groundshift/solutions';
import { joinNotes } from '../baseline/to-solution';

/*
 * A permanent station seldom moves, so the data around a short spell all but gives that spell's
 * integers. The spell must still bear them out by itself, and its position comes from its own data.
 */

/** More data than this that does not fix by itself is too noisy, and not too short. */
const LONGEST_AIDED_S = 4 * HOUR_S;
const AIDED_NOTE = 'the data around the session helped to fix its integers';

/** Whether a station with so much data should be solved again with the sessions around its own. */
export function needsSurroundings(
  { solutions, interpolation }: StationResult,
  observedS: number,
): boolean {
  const isCorrected =
    interpolation !== undefined ||
    solutions.some(({ mode, position }) => mode === 'corrected' && position);
  const wanted = solutions.filter(({ mode }) => mode !== (isCorrected ? 'direct' : 'corrected'));
  return (
    observedS <= LONGEST_AIDED_S &&
    wanted.some(({ status, references }) => status !== 'fixed' && references.length > 0)
  );
}

/** Takes from the aided result what it adds: integers, or a movement. Float positions stay the session's own. */
export function withAid(alone: StationResult, aided: StationResult): StationResult {
  const isBetter = (own: Solution, other?: Solution): other is Solution =>
    (other?.status === 'fixed' && own.status !== 'fixed') ||
    (other?.movements?.length ?? 0) > (own.movements?.length ?? 0);
  const solutions = alone.solutions.map((own) => {
    const other = aided.solutions.find(({ mode }) => mode === own.mode);
    if (!isBetter(own, other)) return own;
    return other.status === 'fixed' ? { ...other, note: joinNotes(other.note, AIDED_NOTE) } : other;
  });
  if (solutions.every((one, at) => one === alone.solutions[at])) return alone;
  const sawMore = aided.solutions.some(({ movements }) => movements);
  return { ...aided, solutions, warnings: sawMore ? aided.warnings : alone.warnings };
}
