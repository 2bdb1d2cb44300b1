import type { Command } from 'commander';

export function addKeysCommand(program: Command): void {
  program.command('keys');
}
