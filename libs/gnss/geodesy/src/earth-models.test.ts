import { expect, test } from 'vitest';
import { kernels } from '@groundshift/kernels';
import { RADIANS_PER_DEGREE } from './constants';
import { dot, localFrame } from './coordinates';
import { gpsTimeOf } from './gps-time';
import { solidTideM, tideRaisers } from './solid-tide';
import { Troposphere } from './troposphere';

const air = (heightM: number) =>
  new Troposphere(
    { latitudeRad: 45 * RADIANS_PER_DEGREE, longitudeRad: 0, heightM },
    gpsTimeOf(2021, 4, 29, 7, 30),
  );

test('the zenith delay is 2.31 m of dry air and some vapour, and falls by a third of a millimetre a metre', () => {
  expect(kernels.slantDelayM(air(0), 1) - 0.135).toBeCloseTo(2.307, 3);
  expect(air(500).zenithLapse).toBeCloseTo(
    (kernels.slantDelayM(air(510), 1) - kernels.slantDelayM(air(490), 1)) / 20,
    6,
  );
  expect(air(0).zenithLapse).toBeCloseTo(-0.00033, 5);
});

// Computed apart from the code, from the standard's table and equations.
test.each([
  [45, 1, 0, 0.0616],
  [45, 7, 0, 0.1867],
  [-45, 7, 0, 0.0616],
  [45, 7, 1000, 0.1187],
  [15, 1, 0, 0.2745],
  [15, 7, 0, 0.2745],
])('at %d° in month %d and %d m high, the wet delay is %d m', (degrees, month, heightM, wetM) => {
  const latitudeRad = degrees * RADIANS_PER_DEGREE;
  const { zenithWetM } = new Troposphere(
    { latitudeRad, longitudeRad: 0, heightM },
    gpsTimeOf(2021, month, 28),
  );
  expect(zenithWetM).toBeCloseTo(wetM, 3);
});

test("the slant delay follows Black and Eisner's mapping within half a percent down to 15°", () => {
  for (const degrees of [15, 30, 60]) {
    const sine = Math.sin(degrees * RADIANS_PER_DEGREE);
    const mapping = kernels.slantDelayM(air(0), sine) / kernels.slantDelayM(air(0), 1);
    expect(mapping / (1.001 / Math.sqrt(0.002001 + sine ** 2))).toBeCloseTo(1, 2);
  }
});

test('Sun and Moon stand together in the total eclipse of 21 August 2017, and raise the ground below them', () => {
  const raisers = tideRaisers(gpsTimeOf(2017, 8, 21, 18, 26));
  const [sun, moon] = raisers.map(({ direction }) => direction);
  expect(Math.acos(dot(sun, moon)) / RADIANS_PER_DEGREE).toBeLessThan(1);
  // The Sun stood over 11.9° N, 95.8° W.
  expect(Math.asin(sun[2]) / RADIANS_PER_DEGREE).toBeCloseTo(11.9, 0);
  expect(Math.atan2(sun[1], sun[0]) / RADIANS_PER_DEGREE).toBeCloseTo(-95.8, 0);
  const { up } = localFrame([6.4e6 * sun[0], 6.4e6 * sun[1], 6.4e6 * sun[2]]);
  expect(dot(solidTideM(up, raisers), up)).toBeCloseTo(0.33, 1);
});
