import { describe, expect, it } from 'vitest';
import { observationsAt, tagsEvery } from './observations.fixture';
import { samplingGrid } from './sampling-grid';

describe('samplingGrid', () => {
  it.each([
    ['tags 2 ms early on a grid at :01', tagsEvery(15, 40, 0.998), 15, 1],
    ['a start at 23:59:59.99', tagsEvery(30, 40, -0.01), 30, 0],
    ['tags that drift by 80 ms', tagsEvery(30.002, 40), 30, 0],
    ['gaps and a stray epoch', [0, 7, 30, 60, 90, 600, 630, 690, 720], 30, 0],
    ['10 Hz', tagsEvery(0.1, 40, 0.003), 0.1, 0],
    ['4 Hz', tagsEvery(0.25, 40), 0.25, 0],
    ['1 Hz on the half second', tagsEvery(1, 40, 0.5), 1, 0.5],
  ])('finds the grid of %s', (_, tagsS, intervalS, offsetS) => {
    expect(samplingGrid(observationsAt(tagsS))).toEqual({ intervalS, offsetS });
  });

  it('has none for a single epoch', () => {
    expect(samplingGrid(observationsAt([0]))).toBeUndefined();
  });
});
