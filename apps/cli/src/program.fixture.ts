import type { Command } from 'commander';
import { createProgram } from './program';

/** The program and all commands below it, each with the words that call it. */
export function allCommands(command = createProgram(), words: string[] = []) {
  const found: { command: Command; words: string[] }[] = [{ command, words }];
  for (const below of command.commands) found.push(...allCommands(below, [...words, below.name()]));
  return found;
}
