/** How the time and the memory of `process` grow with the network, and with the rate. */
import type { Usage } from './usage';
import { type Network, rounded, type Workspace } from './workspace';

/** Ten times this is still done within minutes. */
const BASE = { monitors: 20, days: 7 };

function figuresOf({ stationDays }: Network, { wallS, cpuS, peakMb, database }: Usage) {
  return {
    'wall, s': rounded(wallS),
    'wall, ms a station-day': rounded((1000 * wallS) / stationDays),
    'CPU, ms a station-day': rounded((1000 * (cpuS + database.cpuS)) / stationDays),
    'peak, MB': Math.round(peakMb),
    'PostgreSQL peak, MB': Math.round(database.peakMb),
  };
}

export async function scaling(workspace: Workspace) {
  const table: Record<string, object> = {};
  for (const change of [{}, { monitors: 10 * BASE.monitors }, { days: 10 * BASE.days }]) {
    const network = await workspace.network({ ...BASE, ...change });
    table[network.label] = figuresOf(network, await workspace.process(network));
  }
  console.table(table);
}

/** Two days, so that two threads build a product at the same time. */
export async function highRate(workspace: Workspace) {
  const network = await workspace.network({
    monitors: 2,
    days: 2,
    systems: 'G,E,C,J',
    intervalS: 1,
  });
  const table: Record<string, object> = {};
  for (const threads of ['1', '2']) {
    const usage = await workspace.process(network, [], { GROUNDSHIFT_THREADS: threads });
    table[`GROUNDSHIFT_THREADS=${threads}`] = figuresOf(network, usage);
  }
  console.log(`\n${network.label}`);
  console.table(table);
}
