import { isDeepStrictEqual } from 'node:util';
import { type Sighting, withSighting } from '@groundshift/live';
import {
  type NetworkModel,
  type News,
  Priority,
  type Repositories,
  task,
  type Terms,
} from '@groundshift/store';

/**
 * Joins what a window showed with the stations' known movements, announces those that are new, and
 * owes the judging of those that changed. Call it under the network's lock.
 */
export async function recordSightings(
  { liveStations, events, tasks }: Repositories,
  network: NetworkModel,
  sightings: (Sighting & { stationId: number })[],
  terms: Terms,
): Promise<void> {
  const moved = sightings.filter(({ movements }) => movements.length > 0);
  if (moved.length === 0) return;
  const live = await liveStations.ofNetwork(network.id);
  const changes = moved.flatMap(({ stationId, ...sighting }) => {
    const station = network.stations.find(({ id }) => id === stationId);
    const known = live.get(stationId)?.movements ?? [];
    const { movements, added } = withSighting(known, sighting);
    if (!station || isDeepStrictEqual(movements, known)) return [];
    const news = added.map((movement): News => ({
      type: 'movement',
      station: station.name,
      source: 'live',
      movement,
    }));
    return { stationId, movements, news };
  });
  await liveStations.saveResults(
    changes.map(({ stationId, movements }) => ({ stationId, movements })),
  );
  await events.add(
    network.id,
    changes.flatMap(({ news }) => news),
  );
  const judgements = changes.map(({ stationId }) => task('live-alarms', { stationId }));
  await tasks.owe(network.id, judgements, { ...terms, priority: Priority.fresh });
}
