import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { DoorLimits } from './door-limits';

test('one address cannot fill the room for connections that have not logged in', () => {
  const limits = new DoorLimits();
  expect(range(300).filter(() => limits.enter('a'))).toHaveLength(250);
  expect(limits.enter('b')).toBe(true);
  limits.leave('a');
  expect([limits.enter('a'), limits.enter('a')]).toEqual([true, false]);
  expect(range(3000).filter((other) => limits.enter(`c${other}`))).toHaveLength(2000 - 251);
});

test("strangers behind a receiver's address do not shut the receiver out", () => {
  let nowMs = 0;
  const limits = new DoorLimits(() => nowMs);
  limits.admitted('nat', 'DAM1');
  for (let count = 0; count < 120; count++) limits.refused('nat');
  expect(limits.mayAsk('nat', 'OTHER')).toBe(false);
  expect(limits.mayAsk('nat', 'DAM1')).toBe(true);
  expect(limits.mayAsk('elsewhere', 'OTHER')).toBe(true);
  nowMs = 60_000;
  expect(limits.mayAsk('nat', 'OTHER')).toBe(true);
});

test('an address gets ten passwords a minute for each mountpoint, however it insists', () => {
  let nowMs = 0;
  const limits = new DoorLimits(() => nowMs);
  const tried = range(120).filter((second) => {
    nowMs = 1000 * second;
    return limits.mayTryPassword('a', 'DAM1');
  });
  expect(tried).toEqual([...range(10), ...range(60, 70)]);
  expect(limits.mayTryPassword('a', 'DAM2')).toBe(true);
  expect(limits.mayTryPassword('b', 'DAM1')).toBe(true);
});
