import type { Repositories } from '@groundshift/store';

const MOST_NAMED = 5;

/** A network is simulated while all the data that it uses is. Simulated data among real data is named. */
export async function judgeSimulatedData(
  { recordings, tables, warnings }: Repositories,
  networkId: string,
): Promise<void> {
  const simulated = await recordings.inUse(networkId, { simulated: true, most: MOST_NAMED + 1 });
  const isMixed =
    simulated.length > 0 &&
    (await recordings.inUse(networkId, { simulated: false, most: 1 })).length > 0;
  await tables.markSimulatedByData(networkId, simulated.length > 0 && !isMixed);
  const names = simulated.map(({ name }) => name).sort();
  const shown =
    names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ' and more' : '');
  const message = `Simulated observations are used among real ones: ${shown}. Delete them unless that is meant.`;
  const mixed = isMixed ? [{ code: 'simulated-data', message }] : [];
  await warnings.replace(networkId, [{ scope: 'simulated', warnings: mixed }]);
}
