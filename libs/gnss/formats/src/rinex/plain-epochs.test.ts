import fc from 'fast-check';
import { range, sum } from 'd3-array';
import { afterEach, expect, test, vi } from 'vitest';
import { kernels } from '@groundshift/kernels';
import { read } from '../reading.fixture';
import { epoch3, type Field, header, textOf, types3 } from './rinex.fixture';

const HEADER = header('3.04', [types3('G', 'C1C L1C D1C S1C L2W'), types3('E', 'C1C L1C')]);

afterEach(() => void vi.restoreAllMocks());

/** Lines that end in a bare carriage return are never read in runs, so they tell what is right. */
async function expectSameAsLineByLine(text: string, chunkBytes?: number) {
  const runs = vi.spyOn(kernels, 'readPlainEpochs');
  runs.mockClear();
  const byLine = await read(text.replace(/\r?\n/g, '\r'));
  expect(runs).not.toHaveBeenCalled();
  expect((await read(text, { chunkBytes })).items).toEqual(byLine.items);
  return sum(runs.mock.results, ({ value }) => value.seconds.length);
}

function epochAt(second: number, records: Record<string, Field[]>) {
  const [date, time] = new Date(Date.UTC(2021, 2, 4, 22, 0, second)).toISOString().split('T');
  return epoch3(second % 60, records, {
    minute: `${date} ${time.slice(0, 5)}`.replace(/[-:]/g, ' '),
  });
}

test('runs give the same pieces as single lines, across midnight and the end of a full piece', async () => {
  const epochs = range(8000).flatMap((second) =>
    epochAt(second, {
      G01: [2e7 + second / 8, [1e8 - second, second % 3], -second, 40.25],
      ...(second % 1000 > 300 && { E11: [null, -0.001 * second] }),
    }),
  );
  const inRuns = await expectSameAsLineByLine(textOf(HEADER, epochs), 100_000);
  expect(inRuns).toBeGreaterThan(7900);
});

test('runs give the same values and warnings as single lines, whatever is damaged', async () => {
  const value = fc
    .tuple(fc.integer({ min: -999_999_999_999, max: 9_999_999_999_999 }), fc.nat(12))
    .map(([units, fewerDigits]) => Math.trunc(units / 10 ** fewerDigits) / 1000);
  const field = fc.oneof(value, fc.tuple(value, fc.nat(9)), fc.constant(null));
  const fields = (maxLength: number) => fc.array(field, { maxLength });
  const records = fc.record(
    { G01: fields(5), G02: fields(5), E11: fields(2) },
    { requiredKeys: ['G01'] },
  );
  const damage = fc.tuple(fc.nat(), fc.constantFrom(...' -.,09x>\n', '', '  '));
  let inRuns = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(records, { minLength: 30, maxLength: 30 }),
      fc.array(damage, { maxLength: 12 }),
      fc.constantFrom('\n', '\r\n'),
      fc.boolean(),
      async (epochs, damages, ending, isTrimmed) => {
        const lines = epochs.flatMap((one, at) => epochAt(15 * at, one));
        let body = lines.map((line) => (isTrimmed ? line.trimEnd() : line)).join('\n');
        for (const [place, text] of damages) {
          const at = place % body.length;
          body = body.slice(0, at) + text + body.slice(at + 1);
        }
        inRuns += await expectSameAsLineByLine(textOf(HEADER, body).replaceAll('\n', ending));
      },
    ),
    { seed: 1, numRuns: 400 },
  );
  expect(inRuns).toBeGreaterThan(1000);
});
