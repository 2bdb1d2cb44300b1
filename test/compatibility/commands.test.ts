import type { Argument, Option } from 'commander';
import { test } from 'vitest';
import { allCommands } from '../../apps/cli/src/program.fixture';
import { expectRecorded } from './recorded-lines';

function promisesOfOption({ long, required, argChoices = [], defaultValue }: Option) {
  return [
    required ? `${long} takes a value` : `${long} is a switch`,
    ...argChoices.map((choice) => `${long} accepts ${choice}`),
    ...(defaultValue === undefined ? [] : [`${long} defaults to ${defaultValue}`]),
  ];
}

const promiseOfArgument = ({ variadic }: Argument, index: number) =>
  `takes argument ${index + 1}${variadic ? ' and more' : ''}`;

/** A line for each thing that a script may rely on. */
function promises() {
  return allCommands().flatMap(({ command, words }) => {
    const needed = [
      `${command.registeredArguments.filter(({ required }) => required).length} arguments`,
      ...command.options.flatMap(({ mandatory, long }) => (mandatory ? [long] : [])),
    ];
    return [
      `needs only ${needed.join(', ')}`,
      ...command.aliases().map((alias) => `is also called ${alias}`),
      ...command.registeredArguments.map(promiseOfArgument),
      ...command.options.flatMap(promisesOfOption),
    ].map((line) => `${['groundshift', ...words].join(' ')}: ${line}`);
  });
}

test('every command line that a release accepted is still accepted', () => {
  expectRecorded('test/compatibility/commands.txt', promises());
});
