import type { TimeSpan } from '@groundshift/geodesy';
import type { LivePosition } from '@groundshift/live';
import type {
  LiveStation,
  NetworkModel,
  NetworkStation,
  Repositories,
  StoredSeries,
} from '@groundshift/store';
import {
  byComponent,
  COMPONENTS,
  type EpochRow,
  offsetsFrom,
  originPosition,
  type SeriesOrigin,
} from '@groundshift/time-series';

export interface LiveRow extends EpochRow, Pick<LivePosition, 'dataUntil'> {
  station: NetworkStation;
}

/** The station's own once a session has been solved, and until then from its first live fix. */
function originOf(
  station: NetworkStation,
  series?: StoredSeries,
  live?: LiveStation,
): SeriesOrigin | undefined {
  const first = live?.trail?.origin;
  const position = first && originPosition(first, station.position);
  return series?.origin ?? (position && { position, place: position, held: false });
}

/** The live positions of each station within its own span, in order of time. */
export async function liveRows(
  { livePositions, liveStations, series }: Repositories,
  network: NetworkModel,
  spans: (TimeSpan & { stationId: number })[],
  limit?: number,
): Promise<LiveRow[]> {
  const positions = await livePositions.inSpans(spans, limit);
  if (positions.length === 0) return [];
  const [live, stored] = await Promise.all([
    liveStations.ofNetwork(network.id),
    series.ofNetwork(network.id),
  ]);
  const frames = new Map(
    network.stations.flatMap((station) => {
      const origin = originOf(station, stored.get(station.seriesId), live.get(station.id));
      return origin ? [[station.id, { station, offsetOf: offsetsFrom(origin) }]] : [];
    }),
  );
  return positions.flatMap(({ stationId, fixed, sigmaM, ...rest }) => {
    const frame = frames.get(stationId);
    if (!frame) return [];
    return {
      ...rest,
      station: frame.station,
      status: fixed ? 'fixed' : 'float',
      offsetMm: frame.offsetOf(rest.position),
      sigmaMm: byComponent((component) => 1000 * sigmaM[COMPONENTS.indexOf(component)]),
    };
  });
}
