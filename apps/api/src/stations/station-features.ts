import type { StationFeatures, StationView } from '@groundshift/contracts';
import { onAxis } from '@groundshift/time-series';
import { roundedMm } from '../series/solution-view';

type Properties = StationFeatures['features'][number]['properties'];

/** Flat, since GIS programs cannot style by nested values. */
function propertiesOf(station: StationView): Properties {
  const { id, role, description, group, axis, state, alarm_level, motion, latest } = station;
  const {
    displacement_mm: value,
    displacement_uncertainty_mm: sigma,
    recent_rate_mm_per_day: rate,
  } = motion ?? {};
  const turned = axis && value && sigma ? onAxis(axis, { value, sigma }).value : undefined;
  return {
    ...{ id, role, description, group, state, alarm_level },
    time: latest?.end ?? null,
    east_mm: value?.east ?? null,
    north_mm: value?.north ?? null,
    up_mm: value?.up ?? null,
    axis: axis?.name ?? null,
    along_mm: turned ? roundedMm(turned.along) : null,
    across_mm: turned ? roundedMm(turned.across) : null,
    rate_east_mm_per_day: rate?.east ?? null,
    rate_north_mm_per_day: rate?.north ?? null,
    rate_up_mm_per_day: rate?.up ?? null,
    accelerating: motion?.accelerating ?? false,
  };
}

/** RFC 7946. A station whose position is not known yet has no geometry. */
export function stationFeatures(stations: StationView[]): StationFeatures {
  return {
    type: 'FeatureCollection',
    features: stations.map((station) => {
      const { id, longitude, latitude, height } = station;
      const isPlaced = longitude !== null && latitude !== null && height !== null;
      const geometry = isPlaced
        ? { type: 'Point' as const, coordinates: [longitude, latitude, height] }
        : null;
      return { type: 'Feature', id, geometry, properties: propertiesOf(station) };
    }),
  };
}
