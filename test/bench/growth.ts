/** How the time and the memory of `process` grow with the network, and with the rate. */
import { median } from 'd3-array';
import { sharedData } from '@groundshift/testing';
import { COMMAND } from '../support/command';
import { type Usage, usageOf } from './usage';
import { type Network, rounded, type Workspace } from './workspace';

/** Ten times this is still done within minutes. */
const BASE = { monitors: 20, days: 7 };

/** A run of seconds wanders more than a long one. */
const SHORT_RUNS = 7;

function figuresOf({ stationDays }: Network, { wallS, cpuS, peakMb, database }: Usage) {
  return {
    'wall, s': rounded(wallS),
    'wall, ms a station-day': rounded((1000 * wallS) / stationDays),
    'CPU, ms a station-day': rounded((1000 * (cpuS + database.cpuS)) / stationDays),
    'peak, MB': Math.round(peakMb),
    'PostgreSQL peak, MB': Math.round(database.peakMb),
  };
}

/** The fixed cost: an hour of the real Paris network, from the command to the report. */
export async function oneHour(workspace: Workspace) {
  const args = [
    'process',
    sharedData('networks', 'paris-2018-021'),
    '--out',
    workspace.newFolder(),
  ];
  const env = { XDG_CACHE_HOME: workspace.newFolder() };
  const programs = [COMMAND, ...(workspace.otherBuild ? [workspace.otherBuild] : [])];
  const wallsS: number[][] = programs.map(() => []);
  for (let run = 0; run <= SHORT_RUNS; run++) {
    for (const [at, program] of programs.entries())
      wallsS[at].push((await usageOf(args, env, program)).wallS);
  }
  const [ownS, otherS] = wallsS.map((all) => median(all.slice(1))!);
  console.log(
    `\nParis, one hour: ${rounded(ownS, 2)} s; ${rounded(wallsS[0][0])} s with an empty cache`,
  );
  if (otherS)
    console.log(
      `The other build: ${rounded(otherS, 2)} s. This one takes ${rounded(ownS / otherS, 2)} of that`,
    );
}

export async function scaling(workspace: Workspace) {
  const table: Record<string, object> = {};
  for (const change of [{}, { monitors: 10 * BASE.monitors }, { days: 10 * BASE.days }]) {
    const network = await workspace.network({ ...BASE, ...change });
    table[network.label] = figuresOf(network, await workspace.process(network));
  }
  console.table(table);
}

/** Two days, so that two threads could each build a product at the same time. */
export async function highRate(workspace: Workspace) {
  const network = await workspace.network({
    monitors: 2,
    days: 2,
    systems: 'G,E,C,J',
    intervalS: 1,
  });
  const usage = await workspace.process(network, [], { GROUNDSHIFT_THREADS: '2' });
  console.table({ [network.label]: figuresOf(network, usage) });
}
