import { expect, test } from 'vitest';
import { compareReceivers } from './compare-receivers';
import type { Observations } from './observations';
import { observationsAt, tagsEvery } from './observations.fixture';

const SKY = ['G01', 'G02', 'G03', 'G05', 'G06', 'G10', 'G17'].map((satellite) => `${satellite} 1C`);
const measured = (tagsS = tagsEvery(30, 120)) => observationsAt(tagsS, SKY);
const noise = (satellite: string, row: number) =>
  Math.sin(1e3 * row * Number(satellite.slice(1)) ** 2);

function changed(observations: Observations, codeM: typeof noise, phaseCycles: typeof noise) {
  const tracks = observations.tracks.map((track) => ({
    ...track,
    codeM: track.codeM.map((value, row) => value + codeM(track.satellite, row)),
    phaseCycles: track.phaseCycles.map((value, row) => value + phaseCycles(track.satellite, row)),
  }));
  return { ...observations, tracks };
}

test.each([
  ['another rate', measured(tagsEvery(1, 600, 900)), 'same'],
  ['a smoothed code', changed(measured(), noise, () => 0), 'same'],
  [
    'a clock that is reset, and other whole cycles',
    changed(
      measured(),
      (_, row) => 299_792.458 * (row >> 3),
      (satellite) => Number(satellite.slice(1)),
    ),
    'same',
  ],
  ['epochs that a converter has moved', measured(tagsEvery(30, 120, -0.002)), 'same'],
  [
    'the noise of a second receiver on the same antenna',
    changed(
      measured(),
      (...at) => 0.2 * noise(...at),
      (...at) => 0.005 * noise(...at),
    ),
    'different',
  ],
  ['another grid', measured(tagsEvery(30, 120, 15)), 'unknown'],
])('with %s, the receiver is judged rightly', (_, other, likeness) => {
  expect(compareReceivers(measured(), other)).toBe(likeness);
  expect(compareReceivers(other, measured())).toBe(likeness);
});
