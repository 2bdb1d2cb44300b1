import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { type Ecef, fromEnu, toEnu } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/solutions';
import { advanceTrail, type LivePosition, type LiveTrail } from './trail';

const PLACE: Ecef = [3_908_910, 330_932, 5_012_262];
const LENGTH_S = 4800;

/** Follows a monitor through windows, each of which puts all its epochs `eastM` from its place. */
function follower() {
  let trail: LiveTrail | undefined;
  const published: LivePosition[] = [];
  return (last: number, mode: Mode, eastM: number, first = last - 600) => {
    const position = fromEnu([eastM, 0, 0], PLACE);
    const times = range(first, last + 1, 10);
    const references = mode === 'corrected' ? ['A', 'B', 'C'] : ['A'];
    const solution = {
      mode,
      references,
      position,
      status: 'fixed',
      sigmaM: [0.003, 0.003, 0.006],
      fixedShare: 1,
      note: '',
      epochs: times.length,
    } as const;
    const epochs = {
      mode,
      times: Float64Array.from(times),
      positionsM: Float64Array.from(times.flatMap(() => position)),
      sigmasM: new Float64Array(3 * times.length).fill(0.005),
      fixed: new Uint8Array(times.length).fill(1),
      satellites: new Uint8Array(times.length).fill(8),
      correlationS: 300,
    };
    const next = advanceTrail(
      trail,
      { newEpochs: [last], solution, epochs, lengthS: LENGTH_S },
      published,
    );
    trail = next.trail;
    published.push(...next.positions);
    expect(next.positions).toMatchObject([{ time: last, dataUntil: last }]);
    return {
      eastMm: Math.round(1000 * toEnu(next.positions[0].position, PLACE)[0]),
      steps: next.movements,
    };
  };
}

test('a fall back to `direct` makes no step, and hides no movement', () => {
  const follow = follower();
  const eastMm = [
    follow(1000, 'corrected', 0.002),
    follow(1010, 'direct', 0.05),
    follow(1020, 'direct', 0.11),
    follow(1030, 'corrected', 0.062),
  ];
  expect(eastMm.map((one) => one.eastMm)).toEqual([2, 2, 62, 62]);
});

test.each([
  [0.06, [{ kind: 'step', time: 90_000, detected: 90_000 }]],
  [0.01, []],
])('after an outage of a day, a place %f m off is compared with the one before', (eastM, steps) => {
  const follow = follower();
  follow(1000, 'corrected', 0);
  expect(follow(90_000, 'corrected', eastM, 90_000).steps).toMatchObject(steps);
});
