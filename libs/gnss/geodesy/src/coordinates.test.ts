import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distanceM, fromEnu, toEcef, toEnu, toGeodetic } from './coordinates';

const within = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const place = fc.record({
  latitudeRad: within(-1.57, 1.57),
  longitudeRad: within(-3.14, 3.14),
  heightM: within(-500, 9000),
});

test('the pole lies at the WGS 84 semi-minor axis', () => {
  expect(toEcef({ latitudeRad: Math.PI / 2, longitudeRad: 0, heightM: 0 })[2]).toBeCloseTo(
    6_356_752.3142,
    4,
  );
});

test('geodetic coordinates survive the way through ECEF', () => {
  fc.assert(
    fc.property(
      place,
      (given) => distanceM(toEcef(toGeodetic(toEcef(given))), toEcef(given)) < 1e-6,
    ),
    { seed: 1 },
  );
});

test('up is along the normal, north towards the pole, and east to greater longitudes', () => {
  const origin = { latitudeRad: -0.6, longitudeRad: 2, heightM: 100 };
  const moved = (change: object) =>
    toEnu(toEcef({ ...origin, ...change }), toEcef(origin)).map((m) => Math.round(m) + 0);
  expect(moved({ heightM: 150 })).toEqual([0, 0, 50]);
  expect(moved({ latitudeRad: -0.6 + 1e-5 })).toEqual([0, 64, 0]);
  expect(moved({ longitudeRad: 2 + 1e-5 })).toEqual([53, 0, 0]);
  expect(toEnu(fromEnu([3, -4, 5], toEcef(origin)), toEcef(origin))[1]).toBeCloseTo(-4, 8);
});
