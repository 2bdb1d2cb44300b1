// The real networks of ../shared/data: whole spans against the expected positions, and short sessions
// beside RTKLIB's rnx2rtkp.
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { groups, sum } from 'd3-array';
import { DAY_S, type Ecef, formatGpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import type { Solution } from '@groundshift/solutions';
import { groundshift, scratchFolder, sharedData } from '@groundshift/testing';
import {
  errorMm,
  expectedPosition,
  realNetwork,
  solveSession,
  withEstimatedReferences,
} from '../solver/network.fixture';
import { realShortSessions } from '../solver/short-sessions.fixture';
import { accuracyOf, type Judged, onlyFixed, triple } from '../solver/statistics.fixture';

const DUTCH = 'netherlands-2021-001';
const dutch = await realNetwork(DUTCH);
const milan = await realNetwork('milan-ublox-2013-095');
const spans = {
  Netherlands: dutch,
  'Netherlands, only DELF given': withEstimatedReferences(dutch, ['EIJS', 'WSRA']).network,
  Paris: await realNetwork('paris-2018-021', 'igs05.atx'),
  Milan: milan,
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

const scratch = scratchFolder();
const folder = sharedData('networks', DUTCH);
const plain = (id: string) => join(scratch.path, `${id}.rnx`);
for (const id of ['DELF', 'ZEGV', 'ROVN']) {
  const file = readdirSync(folder).find((name) => name.startsWith(id.toLowerCase()))!;
  await groundshift(['convert', join(folder, file), '--out', plain(id)]);
}

/** Static, GPS, a 15° mask and the default ratio test; the state at the session's last epoch. */
function rtklib(id: string, { start, end }: TimeSpan, frequencies: number): Solution {
  const options = join(scratch.path, 'options.conf');
  writeFileSync(options, 'pos1-tropopt=saas\npos1-ionoopt=brdc\npos1-navsys=1\n');
  const moment = (time: number) => formatGpsTime(time).slice(0, 19).replaceAll('-', '/').split('T');
  const output = execFileSync(
    'rnx2rtkp',
    [
      ...['-k', options, '-p', '3', '-f', `${frequencies}`, '-m', '15', '-e'],
      ...['-r', ...dutch.stations[0].position!.map(String)],
      ...['-ts', ...moment(start), '-te', ...moment(end - 1)],
      ...[plain(id), plain('DELF'), join(folder, 'brdc0010.21n')],
    ],
    { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] },
  );
  const [x, y, z, quality] = output.trim().split('\n').at(-1)!.split(/\s+/).slice(2).map(Number);
  const position: Ecef = [x, y, z];
  const status = quality === 1 ? 'fixed' : 'float';
  return {
    mode: 'direct',
    status,
    position,
    sigmaM: [NaN, NaN, NaN],
    fixedShare: 0,
    references: [],
    note: '',
    epochs: 0,
  };
}

console.log('rnx2rtkp against DELF, 1 h sessions');
console.table(
  ['ZEGV', 'ROVN'].flatMap((id) =>
    [1, 2].map((frequencies) => {
      const truth = expectedPosition(id);
      const all = dutch
        .sessions(HOUR_S)
        .map((span) => ({ solution: rtklib(id, span, frequencies), truth }));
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
scratch.remove();
