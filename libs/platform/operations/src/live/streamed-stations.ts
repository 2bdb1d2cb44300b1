import { findStation, type NetworkModel, type Repositories } from '@groundshift/store';

/** The ids of the stations that have an enabled stream, and from which data is therefore due. */
export async function streamedStationIds(
  { sources }: Repositories,
  network: NetworkModel,
): Promise<Set<number>> {
  const names = (await sources.ofNetwork(network.id)).flatMap(({ settings }) =>
    settings.enabled && 'station' in settings ? (settings.station ?? []) : [],
  );
  return new Set(names.flatMap((name) => findStation(network, name)?.id ?? []));
}
