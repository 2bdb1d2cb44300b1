import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';

/** Every line of the file must still be offered, and every line that is offered must be recorded. */
export function expectRecorded(file: string, offered: string[]) {
  const committed = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
  expect(committed.filter((line) => !offered.includes(line))).toEqual([]);

  if (process.env.UPDATE_INTERFACE) writeFileSync(file, `${offered.join('\n')}\n`);
  else {
    const advice = 'Record additions with: UPDATE_INTERFACE=1 npm test -- test/compatibility';
    expect(offered, advice).toEqual(committed);
  }
}
