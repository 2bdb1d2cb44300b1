import { describe, expect, it } from 'vitest';
import { LOCK_LOST, type Track } from '../observations';
import { MIDNIGHT, observationsAt, tagsEvery } from '../observations.fixture';
import { sliceEpochs } from '../slice';
import { measureQuality, QualityMeter } from './quality-meter';

const TWO_HOURS = tagsEvery(30, 240);

function addFrom(column: Float64Array, first: number, amount: number) {
  for (let row = first; row < column.length; row++) column[row] += amount;
}

/** A reflection that swings in 200 s with an RMS of 0.5 m. */
function addMultipath({ codeM }: Track) {
  codeM.forEach((_, row) => (codeM[row] += Math.SQRT1_2 * Math.sin((row * 30 * Math.PI) / 100)));
}

describe('quality figures', () => {
  it('give the span, the rate and the gaps', () => {
    const tagsS = TWO_HOURS.filter((_, at) => at !== 5 && (at < 100 || at >= 123));
    expect(measureQuality(observationsAt(tagsS))).toMatchObject({
      first: MIDNIGHT,
      last: MIDNIGHT + 7170,
      epochs: 216,
      grid: { intervalS: 30, offsetS: 0 },
      completeness: 0.9,
      gaps: {
        count: 2,
        missingS: 720,
        longest: [{ start: MIDNIGHT + 3000 }, { end: MIDNIGHT + 180 }],
      },
      slips: 0,
      strengthDbHz: 45,
      systems: [{ system: 'G', satellites: 2, signals: [{ phases: 432 }, { phases: 216 }] }],
    });
  });

  it.each([
    [true, ['G01 1C', 'G01 2W']],
    [false, ['G01 1C']],
  ])('tell multipath from the ionosphere (two frequencies: %s)', (isDualFrequency, tracks) => {
    const observations = observationsAt(TWO_HOURS, tracks);
    expect(measureQuality(observations)?.multipathM).toBeLessThan(0.005);
    addMultipath(observations.tracks[0]);
    expect(measureQuality(observations)).toMatchObject({
      isDualFrequency,
      multipathM: expect.closeTo(0.5, 1),
    });
  });

  it('count a slip once, with or without its flag, but not the start of a pass', () => {
    const observations = observationsAt(TWO_HOURS);
    const [first, second, single] = observations.tracks;
    first.lossOfLock[0] = first.lossOfLock[50] = second.lossOfLock[50] = LOCK_LOST;
    addFrom(first.phaseCycles, 50, 7);
    addFrom(first.phaseCycles, 90, 1);
    addFrom(single.phaseCycles, 120, 5000);
    const quality = measureQuality(observations);
    expect(quality?.slips).toBe(3);
    expect(quality?.multipathM).toBeLessThan(0.005);
  });

  it('take neither a clock step nor a stray code for a slip', () => {
    const observations = observationsAt(TWO_HOURS);
    for (const { codeM } of observations.tracks) {
      addFrom(codeM, 70, 299_792.458);
      codeM[150] += 300;
    }
    expect(measureQuality(observations)).toMatchObject({ slips: 0, multipathM: expect.closeTo(0) });
  });

  it('are the same for overlapping pieces as for the whole', () => {
    const whole = observationsAt(TWO_HOURS);
    whole.tracks.forEach(addMultipath);
    addFrom(whole.tracks[0].phaseCycles, 100, 1);
    const meter = new QualityMeter();
    meter.add(sliceEpochs(whole, 0, 100));
    meter.add(sliceEpochs(whole, 60, 240));
    meter.add(sliceEpochs(whole, 10, 20));
    expect(meter.figures()).toEqual(measureQuality(whole));
  });

  it('are absent without epochs, and need no second one', () => {
    expect(measureQuality(observationsAt([]))).toBeUndefined();
    expect(measureQuality(observationsAt([0]))).toMatchObject({ epochs: 1, completeness: 1 });
  });
});
