import type { Command } from 'commander';

export function addProcessCommand(program: Command): void {
  program.command('process');
}
