import type { Command } from 'commander';

export function addReprocessCommand(program: Command): void {
  program.command('reprocess');
}
