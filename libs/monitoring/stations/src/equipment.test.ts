import { expect, test } from 'vitest';
import type { HeaderSpan } from '@groundshift/observations';
import { equipmentHistory } from './equipment';

const DAY = { start: 0, end: 86_400 };
const file = (first: number, last: number, antennaType: string, heightM: number): HeaderSpan => ({
  header: { antennaType, eccentricityM: [0, 0, heightM] },
  first,
  last,
});

test('the table overrides only the fields that it gives, from their date', () => {
  const table = [{ validFrom: 43_200, antennaHeightM: 2 }];
  expect(equipmentHistory(table, [file(0, 86_370, 'A', 1)], DAY).equipment).toEqual([
    { from: 0, antennaType: 'A', eccentricityM: [0, 0, 1] },
    { from: 43_200, antennaType: 'A', eccentricityM: [0, 0, 2] },
  ]);
});

test("a file that closes on the next one's first epoch does not contradict it", () => {
  const history = equipmentHistory([], [file(0, 3600, 'A', 1), file(3600, 7200, 'B', 1)], DAY);
  expect(history.equipment.map(({ antennaType }) => antennaType)).toEqual(['A', 'B']);
  expect(history.contradictory).toBe(false);
});

test('files that disagree are reported, and their order does not choose the winner', () => {
  const files = [file(0, 3600, 'A', 1), file(0, 3600, 'A', 1.5)];
  expect(equipmentHistory([], files, DAY).contradictory).toBe(true);
  expect(equipmentHistory([], files, DAY)).toEqual(equipmentHistory([], files.toReversed(), DAY));
});
