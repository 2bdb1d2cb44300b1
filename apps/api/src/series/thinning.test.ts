import fc from 'fast-check';
import { expect, test } from 'vitest';
import { thinnedIndices } from './thinning';

test('keeps the ends and every extreme of each column, in order and within the limit', () => {
  const rows = fc.array(fc.tuple(fc.integer(), fc.integer(), fc.integer()), {
    minLength: 1,
    maxLength: 600,
    size: 'max',
  });
  fc.assert(
    fc.property(rows, fc.integer({ min: 8, max: 200 }), (table, most) => {
      const columns = [0, 1, 2].map((column) => table.map((row) => row[column]));
      const kept = thinnedIndices(columns, most);
      expect(kept.length).toBeLessThanOrEqual(most);
      expect([kept[0], kept.at(-1)]).toEqual([0, table.length - 1]);
      expect(kept.every((index, rank) => rank === 0 || index > kept[rank - 1])).toBe(true);
      for (const column of columns) {
        const values = kept.map((index) => column[index]);
        expect([Math.min(...values), Math.max(...values)]).toEqual([
          Math.min(...column),
          Math.max(...column),
        ]);
      }
    }),
  );
});

test('leaves a short or empty series whole', () => {
  expect(thinnedIndices([[5, 5, 5]], 100)).toEqual([0, 1, 2]);
  expect(thinnedIndices([[]], 100)).toEqual([]);
});
