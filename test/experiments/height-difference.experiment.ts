// How to treat the troposphere at monitors that stand far above their references.
import { HOUR_S } from '@groundshift/geodesy';
import { changeScenario, ringScenario } from '@groundshift/simulation';
import { simulatedNetwork, solveSession } from '../solver/network.fixture';
import { accuracyOf } from '../solver/statistics.fixture';

const HEIGHTS_M = { M001: 0, M002: 100, M003: 300, M004: 600 };
const TREATMENTS = ['model', 'estimate', 'auto'] as const;
const [days = 10] = process.argv.slice(2).map(Number);

const stations = Object.fromEntries(
  Object.entries(HEIGHTS_M).map(([id, heightM], index) => [
    id,
    { offsetM: [300 * index, 500, heightM] as [number, number, number] },
  ]),
);
const ring = ringScenario({ references: 3, monitors: 4 }, { days });
const network = simulatedNetwork(changeScenario(ring, { stations }));

for (const hours of [24, 4]) {
  const runs = TREATMENTS.map((monitorTroposphere) =>
    network.sessions(hours * HOUR_S).map((span) => {
      const { solution } = solveSession(network, span, { monitorTroposphere });
      return Object.keys(HEIGHTS_M).map((id) => ({
        solution: solution(id, 'corrected'),
        truth: network.simulation.truePosition(id, span),
      }));
    }),
  );
  console.log(`Simulated: ${days} days, ${hours} h sessions, RMS height error of corrected in mm`);
  console.table(
    Object.values(HEIGHTS_M).map((heightM, monitor) => ({
      'height above the references, m': heightM,
      ...Object.fromEntries(
        TREATMENTS.map((treatment, run) => [
          treatment,
          accuracyOf(runs[run].map((session) => session[monitor])).rmsErrorMm[2].toFixed(1),
        ]),
      ),
    })),
  );
}
