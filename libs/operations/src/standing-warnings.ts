import { groups } from 'd3-array';
import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import type { NetworkModel, Store, StoredWarning } from '@groundshift/store';

const MOST_READ = 20_000;
/** Of one code at one station. A fault that lasts for a year is then not said 365 times. */
const MOST_SESSIONS_LISTED = 3;

function withoutRepeats(warnings: StoredWarning[]): StoredWarning[] {
  const kinds = groups(warnings, ({ code, station, start, message }) =>
    start === undefined ? `${code} ${message}` : `${code} ${station ?? ''}`,
  );
  return kinds.flatMap(([, alike]) => {
    const distinct = groups(alike, ({ message }) => message).map(([, same]) => same);
    const listed = distinct.slice(0, MOST_SESSIONS_LISTED).map(([first]) => first);
    const sessions = (some: StoredWarning[]): number => new Set(some.map((w) => w.start)).size;
    const more = sessions(alike) - sessions(listed);
    const last = listed[listed.length - 1];
    const others = more === 1 ? 'one more session' : `${more} more sessions`;
    const message = `${last.message} Likewise in ${others}.`;
    return more > 0 ? [...listed.slice(0, -1), { ...last, message }] : listed;
  });
}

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
): Promise<StoredWarning[]> {
  const withoutData = await store.blocks.stationsWithoutData(network.id);
  const stored = await store.warnings.inPeriod(network.id, period, MOST_READ);
  return [...withoutData.map(noData), ...withoutRepeats(stored)];
}
