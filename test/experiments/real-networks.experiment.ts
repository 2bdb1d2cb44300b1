// The real networks of ../shared/data: whole spans against the expected positions, and short sessions
// beside RTKLIB's rnx2rtkp.
import { groups, sum } from 'd3-array';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import {
  errorMm,
  expectedPosition,
  realNetwork,
  solveSession,
  withEstimatedReferences,
} from '../solver/network.fixture';
import { realShortSessions } from '../solver/short-sessions.fixture';
import { accuracyOf, type Judged, onlyFixed, triple } from '../solver/statistics.fixture';
import { openPeer } from './rtklib-peer';

const DUTCH = 'netherlands-2021-001';
const dutch = await realNetwork(DUTCH);
const milan = await realNetwork('milan-ublox-2013-095');
const spans = {
  Netherlands: dutch,
  'Netherlands, only DELF given': withEstimatedReferences(dutch, ['EIJS', 'WSRA']).network,
  Paris: await realNetwork('paris-2018-021', 'igs05.atx'),
  Milan: milan,
  Nagoya: await realNetwork('nagoya-2024-176'),
};

console.log('Whole spans against expected.csv');
console.table(
  Object.entries(spans).flatMap(([name, network]) =>
    Object.entries(solveSession(network, network.sessions(DAY_S)[0]).results).flatMap(
      ([id, { solutions }]) =>
        solutions
          .filter(({ position }) => position)
          .map((one) => ({
            network: name,
            id,
            mode: one.mode,
            status: one.status,
            'error E/N/U mm': triple(errorMm(one, expectedPosition(id))),
          })),
    ),
  ),
);

function scatterColumns(those: Judged[]) {
  const { count, scatterMm, sigmaMm } = accuracyOf(onlyFixed(those));
  return {
    fixed: `${count}/${those.length}`,
    'scatter of the fixed, mm': triple(scatterMm),
    'sigma, mm': triple(sigmaMm),
  };
}

for (const [network, hours] of [
  [dutch, 4],
  [dutch, 1],
  [milan, 1],
] as const) {
  const all = realShortSessions(network, hours).filter(({ truth }) => truth);
  console.log(`${hours} h sessions`);
  console.table(
    groups(all, ({ id, solution }) => `${id} ${solution.mode}`).map(([kind, those]) => ({
      kind,
      ...scatterColumns(those),
      'wrong integers': `${sum(those, ({ wrong }) => wrong)}/${sum(those, ({ judged }) => judged)}`,
    })),
  );
}

const peer = await openPeer(DUTCH, dutch, ['ZEGV', 'ROVN']);
console.log('rnx2rtkp against DELF, 1 h sessions');
console.table(
  ['ZEGV', 'ROVN'].flatMap((id) =>
    [1, 2].map((frequencies) => {
      const truth = expectedPosition(id);
      const all = dutch
        .sessions(HOUR_S)
        .map((span) => ({ solution: peer.solve(id, span, { frequencies }).at(-1)!, truth }));
      const far = onlyFixed(all).filter(
        ({ solution }) => Math.hypot(...errorMm(solution, truth).slice(0, 2)) > 50,
      );
      const { fixed, ...rest } = scatterColumns(all);
      return {
        kind: `${id} ${frequencies === 1 ? 'L1' : 'L1+L2'}`,
        fixed,
        'scatter of the fixed, mm': rest['scatter of the fixed, mm'],
        'fixed but over 5 cm off': far.length,
      };
    }),
  ),
);
peer.close();
