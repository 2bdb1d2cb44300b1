import { CommanderError } from 'commander';
import { InputError } from '@groundshift/diagnostics';
import { ExitStatus } from './exit-status';
import { createProgram } from './program';

function report(error: unknown): number {
  if (error instanceof CommanderError) {
    return error.exitCode === 0 ? ExitStatus.done : ExitStatus.unusableInput;
  }
  if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    return ExitStatus.unusableInput;
  }
  console.error('error: Groundshift failed. This is a fault in the program.\n', error);
  return ExitStatus.ourFault;
}

export async function main(args: string[]): Promise<void> {
  // A reader such as `head` closes the pipe once it has seen enough, which is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await createProgram().parseAsync(args.length > 0 ? args : ['demo'], { from: 'user' });
  } catch (error) {
    process.exitCode = report(error);
  }
}
