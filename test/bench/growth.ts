/** How the time and the memory of `process` grow with the network. */
import { type Layout, rounded, type Workspace } from './workspace';

/** Ten times this is still done within minutes. */
const BASE = { monitors: 20, days: 7 };

async function compareLayouts(workspace: Workspace, layouts: Partial<Layout>[]) {
  const table: Record<string, object> = {};
  for (const layout of layouts) {
    const network = await workspace.network(layout);
    const { wallS, cpuS, peakMb, database } = await workspace.process(network);
    const each = (seconds: number) => rounded((1000 * seconds) / network.stationDays);
    table[network.label] = {
      'wall, s': rounded(wallS),
      'wall, ms a station-day': each(wallS),
      'CPU, ms a station-day': each(cpuS + database.cpuS),
      'peak, MB': Math.round(peakMb),
      'PostgreSQL peak, MB': Math.round(database.peakMb),
    };
  }
  console.table(table);
}

export const scaling = (workspace: Workspace) =>
  compareLayouts(workspace, [
    BASE,
    { ...BASE, monitors: 10 * BASE.monitors },
    { ...BASE, days: 10 * BASE.days },
  ]);

export const highRate = (workspace: Workspace) =>
  compareLayouts(
    workspace,
    [30, 1].map((intervalS) => ({ monitors: 2, days: 1, systems: 'G,E,C,J', intervalS })),
  );
