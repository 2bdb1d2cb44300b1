import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ObservationsBuilder } from '../builder';
import type { Observations } from '../observations';
import { MIDNIGHT, observationsAt, tagsEvery } from '../observations.fixture';
import { decodeEpochBlock, encodeEpochBlock } from './epoch-block';

const withoutDoppler = (observations: Observations) => ({
  ...observations,
  tracks: observations.tracks.map((track) => ({ ...track, dopplerHz: undefined })),
});

const roundTrip = (observations: Observations) => decodeEpochBlock(encodeEpochBlock(observations));

describe('epoch blocks', () => {
  it('return RINEX values bit for bit, without Doppler and SBAS', () => {
    const tagsS = tagsEvery(30, 500).map((tagS) => Number((tagS - 0.0020001).toFixed(7)));
    const solved = ['C19 2I', 'E11 1C', 'E11 5Q', 'G01 1C', 'G01 2W', 'R05 1C'];
    expect(roundTrip(observationsAt(tagsS, [...solved, 'S25 1C']))).toEqual(
      withoutDoppler(observationsAt(tagsS, solved)),
    );
  });

  it('return any values that RINEX can hold, with any of them missing', () => {
    const field = fc.option(
      fc.integer({ min: -9_999_999_999_999, max: 9_999_999_999_999 }).map((units) => units / 1000),
      { nil: NaN },
    );
    const row = fc.tuple(
      fc.constantFrom('G01', 'G02', 'C40'),
      fc.constantFrom('1C', '2I', '5X', '4Z'),
      fc.tuple(field, field, fc.nat(7), fc.option(fc.nat(60), { nil: NaN })),
    );
    fc.assert(
      fc.property(
        fc.array(fc.array(row, { maxLength: 12 }), { maxLength: 70, size: 'max' }),
        (epochs) => {
          const builder = new ObservationsBuilder();
          for (const [index, rows] of epochs.entries()) {
            builder.addEpoch(MIDNIGHT, index);
            for (const [satellite, signal, [codeM, phaseCycles, flag, strength]] of rows)
              builder.track(satellite, signal).add(codeM, phaseCycles, flag, NaN, strength);
          }
          const observations = builder.take();
          expect(roundTrip(observations)).toEqual(observations);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it('refuse every cut and every changed byte', () => {
    const block = encodeEpochBlock(observationsAt(tagsEvery(30, 10)));
    for (let at = 0; at < block.length; at++) {
      expect(() => decodeEpochBlock(block.subarray(0, at))).toThrow(/epoch block/i);
      expect(() => decodeEpochBlock(block.with(at, block[at] ^ 0x10))).toThrow(/epoch block/i);
    }
  });
});
