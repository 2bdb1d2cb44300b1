import type { Command } from 'commander';

export function addApiCommand(program: Command): void {
  program.command('api');
}
