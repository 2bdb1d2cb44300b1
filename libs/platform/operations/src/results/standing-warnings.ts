import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import type { NetworkModel, Store } from '@groundshift/store';
import { commonMovements, sessionMovement } from '@groundshift/time-series';
import { type GatheredWarning, gatherWarnings } from './gather-warnings';

export const MOST_WARNINGS_READ = 20_000;

function noData(station: string): Warning {
  return {
    code: 'station-no-data',
    message:
      `Station ${station} has no data: no file has it as marker name or in its file name. ` +
      'Add its observations, correct its id, or remove it from the station table.',
    station,
    leftOut: true,
  };
}

/** All that a reader of a period's results must know, with whatever was left out first. */
export async function standingWarnings(
  store: Store,
  network: NetworkModel,
  period: TimeSpan,
): Promise<GatheredWarning[]> {
  const withoutData = await store.blocks.stationsWithoutData(network.id);
  const stored = await store.warnings.inPeriod(network.id, period, MOST_WARNINGS_READ);
  const watching = network.stations.filter(
    ({ role, name }) => role === 'monitor' && !withoutData.includes(name),
  );
  const ids = watching.map(({ seriesId }) => seriesId);
  const moved = await store.movements.of(ids, period);
  const common = commonMovements(ids.map((id) => (moved.get(id) ?? []).map(sessionMovement)));
  return [
    ...common.map(({ message }) => ({ code: 'common-movement', message })),
    ...withoutData.map(noData),
    ...gatherWarnings(stored),
  ];
}
