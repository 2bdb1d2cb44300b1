import type { Warning } from '@groundshift/diagnostics';

export const ExitStatus = {
  done: 0,
  ourFault: 1,
  unusableInput: 2,
  /** Done, but something named was left out. */
  incomplete: 3,
} as const;

/** Prints the warnings, and returns the exit status that they call for. */
export function reportWarnings(warnings: Warning[]): number {
  for (const { message } of warnings) console.error(`warning: ${message}`);
  return warnings.some(({ leftOut }) => leftOut) ? ExitStatus.incomplete : ExitStatus.done;
}
