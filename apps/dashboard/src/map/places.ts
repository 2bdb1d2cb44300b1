import type { StationView } from '@groundshift/contracts';

export interface Place {
  station: StationView;
  lat: number;
  lng: number;
}

/** Of the stations that have a position. A network across the date line stays in one piece. */
export function placesOf(stations: StationView[]): Place[] {
  const places = stations.flatMap((station) => {
    const { latitude: lat, longitude: lng } = station;
    return lat === null || lng === null ? [] : [{ station, lat, lng }];
  });
  return places.map((place) => ({
    ...place,
    lng: place.lng - 360 * Math.round((place.lng - places[0].lng) / 360),
  }));
}
