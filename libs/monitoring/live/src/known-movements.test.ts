import { expect, test } from 'vitest';
import type { Movement } from '@groundshift/solutions';
import { withSessionMovements, withSighting } from './known-movements';

const step = (time: number, eastM: number, sigma = 0.005, detected = time): Movement => ({
  ...{ kind: 'step', time, end: time, detected },
  displacementM: [eastM, 0, 0],
  sigmaM: [sigma, sigma, sigma],
});
const creep = (time: number, end: number, eastM: number, detected = end): Movement => ({
  ...step(time, eastM, 0.005, detected),
  kind: 'creep',
  end,
});
const seenUntil = (last: number, ...movements: Movement[]) => ({
  window: { start: last + 1 - 4800, end: last + 1, intervalS: 10 },
  after: last - 10,
  movements,
});

test('a step that many windows show stands once, with its best size and its first detection', () => {
  const first = withSighting([], seenUntil(5010, step(5000, 0.07, 0.01)));
  expect(first.added).toEqual([step(5000, 0.07, 0.01, 5010)]);
  const later = withSighting(first.movements, seenUntil(6000, step(5010, 0.06, 0.002)));
  expect(later).toEqual({ movements: [step(5010, 0.06, 0.002, 5010)], added: [] });
  for (const sighting of [seenUntil(9790, step(5000, 0.03, 0.02)), seenUntil(9900)]) {
    expect(withSighting(later.movements, sighting)).toEqual(later);
  }
});

test('two steps a minute apart stay two', () => {
  const known = [step(5000, 0.06)];
  const { movements, added } = withSighting(
    known,
    seenUntil(5070, step(5000, 0.06), step(5060, 0.1)),
  );
  expect(movements.map(({ time }) => time)).toEqual([5000, 5060]);
  expect(added).toHaveLength(1);
});

test('creep that outlasts the window keeps its start and adds up', () => {
  let known: Movement[] = [];
  for (let last = 4000; last <= 20_000; last += 400) {
    const start = Math.max(0, last - 4799);
    known = withSighting(
      known,
      seenUntil(last, creep(start, last, 1e-5 * (last - start))),
    ).movements;
  }
  expect(known).toMatchObject([{ time: 0, end: 20_000, detected: 4000 }]);
  expect(known[0].displacementM[0]).toBeCloseTo(0.2, 6);
});

test("a session's figures replace the live ones, and what it has not seen stays", () => {
  const live = [
    step(5000, 0.07, 0.01, 5010),
    step(86_400, 0.05),
    creep(80_000, 100_000, 0.2, 84_000),
  ];
  const joined = withSessionMovements(live, [
    step(5000, 0.06),
    creep(80_000, 86_000, 0.061, 83_000),
  ]);
  expect(
    joined.map(({ time, detected, displacementM }) => [
      time,
      detected,
      +displacementM[0].toFixed(3),
    ]),
  ).toEqual([
    [5000, 5010, 0.06],
    [80_000, 84_000, 0.061],
    [86_000, 86_000, 0.14],
    [86_400, 86_400, 0.05],
  ]);
});
