// Real data under forest, from sleeping receivers, without integers and with GLONASS. Name some of
// `forest`, `sleep`, `integers` and `glonass`, or none for all.
import { groups, max } from 'd3-array';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { solveMonitor } from '@groundshift/mixed-mode';
import type { SolvedSystem } from '@groundshift/observations';
import { DEFAULT_SOLVER_SETTINGS } from '@groundshift/solutions';
import { epochFigures } from '../solver/epochs.fixture';
import { awake, gpsL1, uniform, withoutIntegers } from '../solver/moved-antenna.fixture';
import {
  changeStations,
  errorMm,
  expectedPosition,
  type Network,
  realNetwork,
  solveSession,
  solveSessions,
} from '../solver/network.fixture';
import { accuracyOf, onlyFixed, triple } from '../solver/statistics.fixture';

const parts = process.argv.slice(2);
const isWanted = (part: string) => parts.length === 0 || parts.includes(part);
const USUAL = DEFAULT_SOLVER_SETTINGS.systems;

function figures(label: string, network: Network, hours: number, systems: SolvedSystem[] = USUAL) {
  const all = solveSessions(network, hours * HOUR_S, { systems }).flatMap(({ results }) =>
    Object.entries(results).flatMap(([id, { solutions }]) =>
      solutions
        .filter(({ references }) => references.length > 0)
        .map((solution) => ({ id, solution, truth: expectedPosition(id) })),
    ),
  );
  return groups(all, ({ id, solution }) => `${id} ${solution.mode}`).map(([kind, those]) => {
    const { count, rmsErrorMm, scatterMm, sigmaMm } = accuracyOf(onlyFixed(those));
    const horizontalMm = onlyFixed(those).map(({ solution, truth }) =>
      Math.hypot(...errorMm(solution, truth).slice(0, 2)),
    );
    const sigmasOff = those.flatMap(({ solution, truth }) =>
      (solution.sigmaM ?? [])
        .slice(0, 2)
        .map((sigmaM, axis) => Math.abs(errorMm(solution, truth)[axis]) / sigmaM / 1000),
    );
    return {
      case: `${label}, ${hours} h, ${systems.join('')}`,
      kind,
      fixed: `${count}/${those.length}`,
      'RMS error': triple(rmsErrorMm),
      scatter: triple(scatterMm),
      sigma: triple(sigmaMm),
      'worst horizontal': max(horizontalMm)?.toFixed(1),
      'any row, sigmas': max(sigmasOff)?.toFixed(1),
    };
  });
}

if (isWanted('forest')) {
  const forest = await realNetwork('rosalia-2025-001');
  console.table(
    [24, 4, 1].flatMap((hours) =>
      [USUAL, ['G' as const]].flatMap((systems) => figures('forest', forest, hours, systems)),
    ),
  );
}

if (isWanted('sleep')) {
  for (const name of ['netherlands-2021-001', 'milan-ublox-2013-095']) {
    const network = await realNetwork(name);
    const sleeping = (minutes: number) =>
      changeStations(network, (one) =>
        one.marker ? one : awake(gpsL1(one), (time) => time % HOUR_S < 60 * minutes),
      );
    console.table(
      [15, 5].flatMap((minutes) => figures(`${minutes} minutes`, sleeping(minutes), 1)),
    );
  }
}

if (isWanted('integers')) {
  const paris = await realNetwork('paris-2018-021', 'igs05.atx');
  const [day] = paris.sessions(DAY_S);
  const { session } = solveSession(paris, day);
  const [monitor, random] = [gpsL1(paris.data('MLVL', day)), uniform(7)];
  const all = Array.from(
    { length: 5000 },
    () => solveMonitor(session, withoutIntegers(monitor, random)).solutions,
  );
  console.log(
    `Without integers, ${all.flat().filter(({ status }) => status === 'fixed').length} rows of ${all.length} monitors are fixed`,
  );
}

if (isWanted('glonass')) {
  const both: SolvedSystem[][] = [USUAL, [...USUAL, 'R']];
  for (const [name, id] of [
    ['netherlands-2021-001', 'ZEGV'],
    ['rosalia-2025-001', 'ract'],
  ]) {
    const network = await realNetwork(name);
    console.table([
      ...both.flatMap((systems) => figures(name, network, 1, systems)),
      ...figures(name, network, 24, ['R']),
    ]);
    for (const systems of both) {
      const { mode, fixedShare, scatterMm } = epochFigures(network, id, { systems });
      console.log(
        `${id} ${mode} by epoch, ${systems.join('')}: ${(100 * fixedShare).toFixed(1)}% fixed, scatter ${triple(scatterMm)}`,
      );
    }
  }
}
