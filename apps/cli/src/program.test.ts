import { describe, expect, test } from 'vitest';
import { groundshift } from '@groundshift/testing';
import { allCommands } from './program.fixture';

/** What a command line prints before any work would begin, and the commands that it would run. */
function dryRun(args: string[]) {
  const commands = allCommands();
  const outcome = { printed: '', ran: [] as string[] };
  const print = (text: string) => (outcome.printed += text);
  for (const { command, words } of commands) {
    command.configureOutput({ writeOut: print, writeErr: print });
    if (command.commands.length === 0) command.action(() => void outcome.ran.push(words.join(' ')));
  }
  try {
    commands[0].command.parse(args, { from: 'user' });
  } catch {
    // Help and refusals end by throwing, once they are printed.
  }
  return outcome;
}

describe.each(allCommands().map(({ words }) => words.join(' ')))('groundshift %s', (name) => {
  test('has an example in its help, and accepts every one', () => {
    const { printed } = dryRun([...name.split(' ').filter(Boolean), '--help']);
    const [, section = ''] = printed.split(/^Examples?:$/m);
    const examples = [...section.matchAll(/(?<= )groundshift ([^&\n]+)/g)].map(([, line]) =>
      line.trim(),
    );
    expect(examples.filter((line) => line.startsWith(name))).not.toEqual([]);
    for (const example of examples) {
      expect(dryRun(example.split(' ')), example).toEqual({
        printed: '',
        ran: [expect.any(String)],
      });
    }
  });
});

test.each([
  ['proces rinex', 'process'],
  ['keys revok 1', 'revoke'],
  ['process rinex --sesion 4h', '--session'],
  ['serve --prot 80', '--port'],
])('%s suggests %s', (line, meant) => {
  const { printed, ran } = dryRun(line.split(' '));
  expect(printed).toMatch(new RegExp(`Did you mean.* ${meant}\\b`));
  expect(ran).toEqual([]);
});

test('a required option that is mistyped is named as it should be', () => {
  const { printed, ran } = dryRun(['plan', '--station', 'table.csv']);
  expect(printed).toContain("required option '--stations");
  expect(ran).toEqual([]);
});

test('the built command exits with 2 after a mistyped word', async () => {
  expect(await groundshift(['proces'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('Did you mean'),
  });
});
