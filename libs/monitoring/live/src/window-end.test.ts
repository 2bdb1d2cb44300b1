import { expect, test } from 'vitest';
import { allowsThinning, longGrid } from './views';
import { chooseWindowEnd } from './window-end';

test('an epoch is solved at once when every reference has it, and only once', () => {
  expect(chooseWindowEnd([110, 110, 110], { solvedUntil: 100 }, 0)).toEqual({ last: 110 });
  expect(chooseWindowEnd([110, 110, 110], { solvedUntil: 110 }, 0)).toEqual({});
  expect(chooseWindowEnd([], { solvedUntil: 110 }, 0)).toEqual({});
});

test('a late reference is waited for 5 s, however many epochs the others send meanwhile', () => {
  const first = chooseWindowEnd([110, 110, 100], { solvedUntil: 100 }, 50);
  expect(first).toEqual({ awaited: { epoch: 110, since: 50 } });
  const state = { solvedUntil: 100, awaited: first.awaited };
  expect(chooseWindowEnd([120, 120, 100], state, 54)).toEqual(first);
  expect(chooseWindowEnd([110, 110, 110], state, 54)).toEqual({ last: 110 });
  expect(chooseWindowEnd([120, 120, 100], state, 55)).toEqual({
    last: 110,
    awaited: { epoch: 120, since: 55 },
  });
});

const every = (intervalS: number, offsetS = 0) => ({ intervalS, offsetS });

test('streams are thinned only to epochs that the slower ones have too', () => {
  expect(allowsThinning([every(1), every(0.2), every(15), every(30), every(120)])).toBe(true);
  expect(allowsThinning([every(1), every(15, 1)])).toBe(false);
  expect(longGrid([every(1), every(15, 1)])).toEqual(every(30, 1));
  expect(longGrid([every(10), every(15, 1)])).toBeUndefined();
});
