import type { StationView } from '@groundshift/contracts';
import { expect, it } from 'vitest';
import { placesOf } from './places';

it('keeps a network across the date line in one piece', () => {
  const stations = [179.75, null, -179.75].map(
    (longitude) => ({ latitude: -16.8, longitude }) as StationView,
  );
  expect(placesOf(stations).map(({ lng }) => lng)).toEqual([179.75, 180.25]);
});
