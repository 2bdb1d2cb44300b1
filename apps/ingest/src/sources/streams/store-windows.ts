import { max } from 'd3-array';
import { allowsThinning } from '@groundshift/live';
import type { SamplingGrid } from '@groundshift/observations';
import {
  findStation,
  type NetworkModel,
  type Repositories,
  task,
  type WindowBlock,
} from '@groundshift/store';

export interface WindowData {
  /** As the table spells it. */
  station: string;
  windowBlocks: WindowBlock[];
  grid?: SamplingGrid;
}

/**
 * Stores the streams' newest epochs for the live windows, and owes their solving. Under the network's
 * lock. Resolves to whether fast streams may be thinned, if there was anything to store.
 */
export async function storeWindows(
  { liveStations, windows, tasks }: Repositories,
  network: NetworkModel,
  streams: WindowData[],
): Promise<boolean | undefined> {
  const arrivals = streams.flatMap(({ station: name, windowBlocks, grid }) => {
    const station = findStation(network, name);
    const newest = max(windowBlocks, ({ last }) => last);
    if (!station || newest === undefined) return [];
    return { stationId: station.id, role: station.role, newest, grid, windowBlocks };
  });
  if (arrivals.length === 0) return undefined;
  const known = await liveStations.ofNetwork(network.id);
  await windows.saveBlocks(
    arrivals.flatMap(({ stationId, windowBlocks }) =>
      windowBlocks.map((block) => ({ ...block, stationId })),
    ),
  );
  await liveStations.arrive(
    arrivals.map(({ stationId, newest, grid }) => ({ stationId, newest, grid })),
  );

  const { built, awaited } = (await windows.states(network.id)).recent;
  const isLate = ({ stationId, role }: (typeof arrivals)[number]): boolean =>
    role === 'monitor' &&
    built !== undefined &&
    (known.get(stationId)?.newest ?? 0) < built.span.end - 1;
  const view = 'recent';
  const hasReference = arrivals.some(({ role }) => role === 'reference');
  if (hasReference && awaited) await windows.endWait(network.id);
  await tasks.owe(network.id, [
    ...(hasReference ? [task('live-window', { view })] : []),
    ...(arrivals.some(isLate) ? [task('live-positions', { view })] : []),
  ]);
  return allowsThinning([...known.values(), ...arrivals].flatMap(({ grid }) => grid ?? []));
}
