import fc from 'fast-check';
import { expect, test } from 'vitest';
import { solutionPageJson } from './solution-json';
import { solutionView } from './solution-view';

/** Anything at all, ordinary values, and those at which a digit carries or a sign is lost. */
const number = fc.oneof(
  fc.double(),
  fc.integer({ min: -7e9, max: 7e9 }).map((value) => value / 1001),
  fc.constantFrom(
    -0,
    -4e-7,
    -4e-4,
    1e-6,
    0.9999996,
    9.9996,
    100,
    999_999_999.9999996,
    1e9,
    2 ** 31,
  ),
);
const byComponent = fc.record({ east: number, north: number, up: number });
const time = fc.oneof(fc.nat(2e9), fc.constantFrom(0, 86_400, 0.25));
const text = fc.oneof(fc.string({ unit: 'binary', size: 'medium' }), fc.constantFrom('', '"\\\n'));
const SHARED = ['R1', 'R2'];
const solution = fc.record(
  {
    start: time,
    end: time,
    mode: fc.constantFrom('direct', 'corrected'),
    status: fc.constantFrom('fixed', 'float'),
    revision: fc.nat(),
    fixedShare: number,
    references: fc.oneof(fc.constant(SHARED), fc.array(text)),
    note: text,
    position: fc.tuple(number, number, number),
    offsetMm: byComponent,
    sigmaMm: byComponent,
  },
  {
    requiredKeys: [
      'start',
      'end',
      'mode',
      'status',
      'revision',
      'fixedShare',
      'references',
      'note',
    ],
  },
);

test('a page has exactly the bytes that JSON.stringify gives for its views', () => {
  const pages = fc.record({ items: fc.array(solution, { size: 'medium' }), next: fc.option(text) });
  fc.assert(
    fc.property(text, pages, (station, page) => {
      const items = page.items.map((item) => solutionView(station, item));
      expect(solutionPageJson(station, page).toString()).toBe(
        JSON.stringify({ items, next: page.next }),
      );
    }),
    { numRuns: 300 },
  );
});
