import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import type { ObservationPiece } from '@groundshift/observations';
import { inTimeOrder } from './piece-order';

const piece = (...seconds: number[]): ObservationPiece => ({
  header: { markerName: `from ${seconds[0]}` },
  observations: { origin: 0, epochS: Float64Array.from(seconds), tracks: [] },
});

it('sorts pieces, and joins only those that overlap', async () => {
  const pieces = [piece(90, 120), piece(0, 30), piece(30, 60), piece(150, 180)];
  const result = [];
  for await (const ordered of inTimeOrder(Readable.from(pieces), [90, 0, 30, 150])) {
    result.push([ordered.header.markerName, ...ordered.observations.epochS]);
  }
  expect(result).toEqual([
    ['from 0', 0, 30, 60],
    ['from 90', 90, 120],
    ['from 150', 150, 180],
  ]);
});

it('hands on a piece that is in order before it asks for the next', async () => {
  let asked = 0;
  async function* pieces() {
    for (const start of [0, 60]) {
      asked++;
      yield piece(start, start + 30);
    }
  }
  await inTimeOrder(pieces(), [0, 60]).next();
  expect(asked).toBe(1);
});
