import { expect, test } from 'vitest';
import { GrowingFiles } from './growing-files';

/** The first look, one every 5 s, at which a file is ripe. Its server's clock may be wrong. */
function ripeAtS(lastWriteS: (nowS: number) => number, skewS = 0) {
  const growing = new GrowingFiles(15);
  for (let nowS = 0; ; nowS += 5) {
    const writtenS = lastWriteS(nowS);
    const file = { name: 'a', path: '/a', sizeBytes: 1, version: String(writtenS) };
    const modifiedMs = 1000 * (writtenS + skewS);
    if (growing.ripe([{ ...file, modifiedMs }], 1000 * nowS).length > 0) return nowS;
  }
}

test.each([0, -600, 86_400])(
  'a file is ripe when it has rested, with a clock %d s off',
  (skewS) => {
    expect(ripeAtS((nowS) => Math.min(nowS, 20), skewS)).toBe(35);
  },
);

test('an old file needs only a second look', () => {
  expect(ripeAtS(() => -86_400)).toBe(5);
});

test('a log that never rests is ripe after an hour', () => {
  expect(ripeAtS((nowS) => nowS)).toBe(3600);
});
