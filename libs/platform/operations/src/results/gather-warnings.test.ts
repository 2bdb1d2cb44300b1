import { expect, test } from 'vitest';
import { gatherWarnings } from './gather-warnings';

const days = (count: number, message: (day: number) => string, station = 'P1') =>
  Array.from({ length: count }, (_, day) => ({
    code: 'x',
    station,
    start: 86_400 * day,
    message: message(day),
  }));

test('a cause whose figures vary from day to day is said once, as it stands now', () => {
  const [warning, ...rest] = gatherWarnings(
    days(30, (day) => `P1 is ${day}.5 mm off at 1980-01-${day + 6}`),
  );
  expect(rest).toEqual([]);
  expect(warning).toMatchObject({ count: 30, start: 29 * 86_400 });
  expect(warning.message).toMatch(/^P1 is 29.5 mm off.*30 sessions, from 1980-01-06T00:00:00Z/);
});

test('so is one whose satellites vary', () => {
  const lists = ['G01', 'G01, G07', 'E11, G02, G30'];
  expect(gatherWarnings(days(3, (day) => `${lists[day]}: left out`))).toHaveLength(1);
});

test('other stations, other causes and a mere two events stay apart', () => {
  const warnings = [
    ...days(3, () => 'It is wet'),
    ...days(3, () => 'It is wet', 'P2'),
    ...days(2, (day) => `It moved by ${day} m`),
  ];
  expect(gatherWarnings(warnings).map(({ count = 1 }) => count)).toEqual([3, 3, 1, 1]);
});
