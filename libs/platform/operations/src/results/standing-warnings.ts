import { groups } from 'd3-array';
import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import type { NetworkModel, Store, StoredWarning } from '@groundshift/store';

const MOST_READ = 20_000;
/** Of one code at one station. A fault whose figures vary from day to day is not said 365 times. */
const MOST_WORDINGS = 20;

function followedBy(warning: StoredWarning, sentence: string): StoredWarning {
  return { ...warning, message: `${warning.message.replace(/\.$/, '')}. ${sentence}` };
}

/** What several sessions say in the same words is said once, with the first of them. */
function withoutRepeats(warnings: StoredWarning[]): StoredWarning[] {
  const kinds = groups(warnings, ({ code, station, file }) => [code, station, file].join('\n'));
  return kinds.flatMap(([, alike]) => {
    const distinct = groups(alike, ({ message }) => message).map(([, same]) => {
      const sessions = new Set(same.map(({ start }) => start)).size;
      return sessions > 1 ? followedBy(same[0], `It holds for ${sessions} sessions.`) : same[0];
    });
    const more = distinct.length - MOST_WORDINGS;
    if (more <= 0) return distinct;
    const last = followedBy(distinct[MOST_WORDINGS - 1], `${more} more like it are not listed.`);
    return [...distinct.slice(0, MOST_WORDINGS - 1), last];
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
