// Movement within sessions: steps put into real files, false alarms on still ground, and positions by
// epoch beside RTKLIB's kinematic mode. Name some of `steps`, `still`, `simulated` and `epochs`, or none for all.
import { groups, max, mean, range } from 'd3-array';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { ringScenario } from '@groundshift/simulation';
import { epochFigures } from '../solver/epochs.fixture';
import { expectedPosition, realNetwork, simulatedNetwork } from '../solver/network.fixture';
import { randomSteps } from '../solver/random-steps.fixture';
import { accuracyOf, onlyFixed, triple } from '../solver/statistics.fixture';
import { reportedMovements } from '../solver/still-ground.fixture';
import { openPeer } from './rtklib-peer';

const parts = process.argv.slice(2);
const isWanted = (part: string) => parts.length === 0 || parts.includes(part);
const [DUTCH, MILAN] = ['netherlands-2021-001', 'milan-ublox-2013-095'];
const dutch = await realNetwork(DUTCH);
const monitors = [
  { id: 'ZEGV', name: DUTCH, network: dutch },
  { id: 'ROVN', name: DUTCH, network: dutch },
  { id: 'UBLX', name: MILAN, network: await realNetwork(MILAN) },
];

if (isWanted('steps')) {
  const sizesMm = [20, 30, 40, 60, 100, 200, 1000].flatMap((mm) => Array<number>(40).fill(mm));
  for (const [seed, { id, network }] of monitors.entries()) {
    const trials = randomSteps(network, id, sizesMm, 1001 + seed);
    const share = (some: typeof trials) =>
      `${some.filter(({ named }) => named).length}/${some.length}`;
    const isLocked = ({ mishap }: (typeof trials)[number]) =>
      mishap === 'none' || mishap === 'some slips';
    console.log(`Steps in ${id}. A step is named if it is dated to two minutes`);
    console.table(
      groups(trials, ({ sizeMm }) => sizeMm).map(([sizeMm, those]) => ({
        sizeMm,
        named: share(those),
        'with lock': share(those.filter(isLocked)),
        'with loss of lock or in a gap': share(those.filter((one) => !isLocked(one))),
        'worst fixed row, sigmas': max(those, ({ sigmasOff }) => sigmasOff)!.toFixed(1),
      })),
    );
  }
}

if (isWanted('still')) {
  for (const name of [DUTCH, MILAN, 'paris-2018-021', 'nagoya-2024-176', 'rosalia-2025-001']) {
    const network = await realNetwork(name);
    console.log(
      name,
      'in 24, 4 and 1 h:',
      [24, 4, 1].map((hours) => reportedMovements(network, hours * HOUR_S)),
    );
  }
}

if (isWanted('simulated')) {
  const changes = {
    days: 5,
    ionosphere: { level: 'severe' as const },
    faults: { slipsPerDay: 5, gapsPerDay: 2 },
  };
  for (const references of [4, 3, 2, 1]) {
    const scenario = ringScenario(
      { references, monitors: 10 },
      { ...changes, seed: 100 + references },
    );
    console.log(
      `Simulated: 50 monitor-days, ${references} references:`,
      reportedMovements(simulatedNetwork(scenario), DAY_S),
    );
  }
}

if (isWanted('epochs')) {
  const rows = [];
  for (const { id, name, network } of monitors) {
    const { mode, fixedShare, scatterMm, sigmaMm } = epochFigures(network, id);
    rows.push({
      id,
      mode,
      'fixed, %': (100 * fixedShare).toFixed(1),
      scatter: triple(scatterMm),
      sigma: triple(sigmaMm),
    });
    const peer = await openPeer(name, network, [id]);
    const truth = expectedPosition(id);
    const all = peer
      .solve(id, network.sessions(DAY_S)[0], { kinematic: true })
      .map((solution) => ({ solution, truth }));
    peer.close();
    const fixed = mean(range(all.length), (at) => Number(all[at].solution.status === 'fixed'))!;
    rows.push({
      id,
      mode: 'rnx2rtkp, fixed epochs',
      'fixed, %': (100 * fixed).toFixed(1),
      scatter: triple(accuracyOf(onlyFixed(all)).scatterMm),
    });
    rows.push({ id, mode: 'rnx2rtkp, all epochs', scatter: triple(accuracyOf(all).scatterMm) });
  }
  console.table(rows);
}
