// The experiment of Kuang et al. (2016) on a simulation of their layout: 91 days at 20 s, both schemes.
import { DAY_S } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/solutions';
import { nanshaScenario } from '@groundshift/simulation';
import { improvement, seriesOf, weeklyRepeatability } from '@groundshift/time-series';
import { errorMm, simulatedNetwork, solveSession } from '../solver/network.fixture';
import { triple } from '../solver/statistics.fixture';

const SCHEMES = [
  ['GD05', 'GD03', 'GD08'],
  ['GD08', 'GD03', 'GD10'],
];
/** The paper's 3D WRMS in mm: uncorrected, then each scheme. */
const PUBLISHED_MM = { GD01: [20.9, 15.9, 13.1], GD07: [17.2, 12.0, 7.2] };
/** Brings the uncorrected WRMS to the level of the paper. */
const IONOSPHERE_SCALE = 1.55;
const [days = 91, scale = IONOSPHERE_SCALE] = process.argv.slice(2).map(Number);

const network = simulatedNetwork(nanshaScenario({ days, intervalS: 20, ionosphere: { scale } }));
const runs = network.sessions(DAY_S).map((span) => {
  const data = new Map(network.stations.map(({ id }) => [id, network.data(id, span)]));
  const ofTheDay = { ...network, data: (id: string) => data.get(id)! };
  return SCHEMES.map((references) => ({
    span,
    results: solveSession(ofTheDay, span, { references }).results,
  }));
});

function wrmsOf(id: string, scheme: number, mode: Mode) {
  const enu = ([east, north, up]: number[]) => ({ east, north, up });
  const solutions = runs.map((schemes) => ({
    span: schemes[scheme].span,
    solution: schemes[scheme].results[id].solutions.find((one) => one.mode === mode)!,
  }));
  const points = solutions.flatMap(({ span, solution }) =>
    solution.sigmaM
      ? {
          time: span.start + DAY_S / 2,
          offsetMm: enu(errorMm(solution, network.simulation.truePosition(id, span))),
          sigmaMm: enu(solution.sigmaM.map((sigmaM) => 1000 * sigmaM)),
        }
      : [],
  );
  const fixed = solutions.filter(({ solution }) => solution.status === 'fixed').length;
  return { ...weeklyRepeatability(seriesOf(points))!.wrmsMm, fixed };
}

const rows = Object.entries(PUBLISHED_MM).flatMap(([id, published]) => {
  const ours = [wrmsOf(id, 0, 'direct'), wrmsOf(id, 0, 'corrected'), wrmsOf(id, 1, 'corrected')];
  return ours.map((wrms, scheme) => ({
    id,
    scheme,
    wrms,
    alphaSquares: scheme ? runs[0][scheme - 1].results[id].interpolation!.alphaSquares : NaN,
    gain: scheme ? improvement(ours[0], wrms)! : NaN,
    published: published[scheme],
    publishedGain: scheme ? 1 - published[scheme] / published[0] : NaN,
  }));
});

const percent = (share: number) => (Number.isNaN(share) ? '' : `${Math.round(100 * share)}%`);
console.log(
  `SIMULATED Nansha, ${days} days at 20 s, beside the paper's real observations. WRMS in mm`,
);
console.table(
  rows.map(({ id, scheme, wrms, alphaSquares, gain, published, publishedGain }) => ({
    station: id,
    scheme: scheme || 'none',
    'Σα²': scheme ? alphaSquares.toFixed(2) : '',
    fixed: wrms.fixed,
    'simulated E/N/U': triple([wrms.east, wrms.north, wrms.up]),
    'simulated 3D': wrms.position.toFixed(2),
    gain: percent(gain),
    'paper 3D': published.toFixed(1),
    'paper gain': percent(publishedGain),
  })),
);

const at = (id: string, scheme: number) =>
  rows.find((row) => row.id === id && row.scheme === scheme)!.wrms.position;
const verdict = (holds: boolean) => (holds ? 'holds' : 'does not hold');
for (const scheme of [1, 2]) {
  console.log(
    `Inside beats outside, scheme ${scheme}: ${verdict(at('GD07', scheme) < at('GD01', scheme))}`,
  );
}
for (const id of Object.keys(PUBLISHED_MM)) {
  console.log(`A smaller Σα² is better, ${id}: ${verdict(at(id, 2) < at(id, 1))}`);
}
