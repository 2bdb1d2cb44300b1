import { describe, expect, test } from 'vitest';
import { type MadeUp, madeUpBaseline, nearMm } from '../baseline/made-up.fixture';
import { selectArcs } from './arcs';
import { splitAtSlips } from './slips';

function split(given: MadeUp) {
  const baseline = madeUpBaseline(given);
  const { arcOfRow, steps } = splitAtSlips(baseline, { known: [], denied: [] });
  const arcs = selectArcs(baseline.sights.rows, baseline.carriers, arcOfRow);
  const restarts = arcs.list
    .filter(({ start }) => start > 0)
    .map(({ satellite, start }) => [satellite, start]);
  return { arcs, steps, restarts };
}

const from =
  (start: number, satellites: number[], value: number) => (satellite: number, time: number) =>
    time >= start && satellites.includes(satellite) ? value : 0;
const sliding = (time: number) =>
  time >= 3000 ? ([0.4, -0.2, -0.3] as const) : ([0, 0, 0] as const);

describe('an arc', () => {
  test('runs through any jump of the clock', () => {
    const { arcs, restarts } = split({ errorM: (_, time) => (time >= 3000 ? 299_792.458 : 0) });
    expect([arcs.list.length, restarts]).toEqual([8, []]);
  });

  test.each([1, -0.5])(
    'ends at a slip of %f cycle, and the next begins once the jump has lasted',
    (cycles) => {
      expect(split({ cycles: from(3000, [2], cycles) })).toMatchObject({
        restarts: [['G03', 3030]],
        steps: [],
      });
    },
  );

  test('loses only the epoch of a spike', () => {
    const { arcs, restarts } = split({
      errorM: (satellite, time) => (satellite === 2 && time === 3000 ? 0.3 : 0),
    });
    expect([restarts, arcs.ofRow.filter((arc) => arc < 0).length]).toEqual([[], 1]);
  });

  test('ends at a flagged loss of lock, although the phase does not jump', () => {
    expect(split({ lockLosses: from(3000, [4], 1) }).restarts).toEqual([['G05', 3000]]);
  });

  test.each([
    [90, []],
    [120, [['G02', 3120]]],
  ])('after a gap of %i s is continued or begun anew', (gapS, restarts) => {
    const cycles = (satellite: number, time: number) =>
      satellite === 1 && time >= 3000 && time < 3000 + gapS ? NaN : 0;
    expect(split({ cycles }).restarts).toEqual(restarts);
  });
});

describe('a step of the antenna', () => {
  test('is measured, and breaks no arc', () => {
    const { steps, restarts } = split({ positionM: sliding });
    expect([steps.map(({ start }) => start), restarts]).toEqual([[3000], []]);
    expect(steps[0].sizeM).toSatisfy(nearMm([400, -200, -300], 15));
  });

  test('is told from the slip that comes with it', () => {
    const { steps, restarts } = split({ positionM: sliding, cycles: from(3000, [5], 3) });
    expect(steps[0].sizeM).toSatisfy(nearMm([400, -200, -300], 15));
    expect(restarts).toEqual([['G06', 3030]]);
  });

  test('is not made of slips on all the satellites, which part the data into spells', () => {
    const { steps, arcs } = split({
      cycles: (satellite, time) => (time >= 3000 ? satellite ** 2 : 0),
    });
    expect(steps).toEqual([]);
    expect(arcs.spells).toEqual([
      { start: 0, end: 2970 },
      { start: 3030, end: 7170 },
    ]);
  });
});
