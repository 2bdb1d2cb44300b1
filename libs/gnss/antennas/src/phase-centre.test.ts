import { expect, test } from 'vitest';
import { kernels } from '@groundshift/kernels';
import type { AntennaCalibration, FrequencyCalibration } from './calibration';
import { findCalibration } from './find-calibration';
import { frequencyCalibration, phaseCentreModel } from './phase-centre';

const band = (frequency: string, more = {}): FrequencyCalibration => ({
  frequency,
  offsetM: [0.01, 0, 0.1],
  variationM: [0, 0.002, 0.004],
  ...more,
});
const antenna = (type: string): AntennaCalibration => ({
  type,
  firstZenithDeg: 0,
  zenithStepDeg: 45,
  frequencies: [band('G01'), band('G02')],
});
const BARE = antenna('CHOKE           NONE');

test('an offset towards the satellite shortens the range, and the variation lengthens it', () => {
  const model = phaseCentreModel(BARE, band('G01'));
  expect(kernels.phaseCentreM(model, 0, 0, 1)).toBeCloseTo(-0.1, 9);
  expect(kernels.phaseCentreM(model, 1, 0, 0)).toBeCloseTo(-0.01 + 0.004, 9);
});

test('azimuths count clockwise from north', () => {
  const rows = [0, 1, 2, 3, 0].map((mm) => [0, 0, mm / 1000]);
  const model = phaseCentreModel(
    BARE,
    band('G01', { offsetM: [0, 0, 0], azimuthVariationM: rows }),
  );
  expect(
    [kernels.phaseCentreM(model, 1, 0, 0), kernels.phaseCentreM(model, -1, 0, 0)].map((m) =>
      (1000 * m).toFixed(6),
    ),
  ).toEqual(['1.000000', '3.000000']);
});

test('a band without a calibration takes that of the nearest carrier', () => {
  expect(frequencyCalibration(BARE, 'E', '1')).toMatchObject({
    calibration: { frequency: 'G01' },
    sameCarrier: true,
  });
  expect(frequencyCalibration(BARE, 'E', '5')).toMatchObject({
    calibration: { frequency: 'G02' },
    sameCarrier: false,
  });
});

test('an unknown radome falls back to the bare antenna, and says so', () => {
  const covered = antenna('CHOKE           SCIS');
  expect(findCalibration([BARE, covered], 'choke scis')).toEqual({ calibration: covered });
  expect(findCalibration([BARE, covered], 'CHOKE LEIT')).toMatchObject({
    calibration: BARE,
    fallback: /radome LEIT/,
  });
  expect(findCalibration([BARE], 'PATCH').calibration).toBeUndefined();
});
