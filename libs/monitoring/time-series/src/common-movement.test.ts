import { expect, it } from 'vitest';
import { commonMovements } from './common-movement';
import type { SessionMovement } from './session-movement';

function step(clock: string, east_mm: number): SessionMovement {
  const time = `2021-01-01T${clock}:00Z`;
  const sigmas = { sigma_east_mm: 2, sigma_north_mm: 2, sigma_up_mm: 5 };
  return {
    kind: 'step',
    time,
    end: time,
    detected: time,
    east_mm,
    north_mm: 0,
    up_mm: 0,
    ...sigmas,
  };
}

it('suspects a reference when every monitor moves alike', () => {
  const [common] = commonMovements([[step('12:00', 100)], [step('12:02', 90)]]);
  expect(common.message).toContain('All 2 monitors moved alike at 2021-01-01 12:00');
});

it.each([
  ['a lone monitor', []],
  ['a monitor that stood still', [[]]],
  ['another time', [[step('13:00', 100)]]],
  ['the opposite direction', [[step('12:00', -100)]]],
])('finds nothing in common with %s', (_, others) => {
  expect(commonMovements([[step('12:00', 100)], ...others])).toEqual([]);
});
