// Hourly scatter of simulated Nansha with GPS alone, and with Galileo and BeiDou beside it.
import { HOUR_S } from '@groundshift/geodesy';
import type { SolvedSystem } from '@groundshift/observations';
import { nanshaScenario } from '@groundshift/simulation';
import { simulatedNetwork, solveSession } from '../solver/network.fixture';
import { accuracyOf, onlyFixed, triple } from '../solver/statistics.fixture';

const [days = 2] = process.argv.slice(2).map(Number);
const network = simulatedNetwork(nanshaScenario({ days, systems: ['G', 'E', 'C'] }));
const choices: SolvedSystem[][] = [['G'], ['G', 'E', 'C']];

console.log(`Simulated: Nansha, ${days} days at 30 s, 1 h sessions, corrected`);
console.table(
  choices.map((systems) => {
    const all = network.sessions(HOUR_S).flatMap((span) => {
      const { results, solution } = solveSession(network, span, { systems });
      return Object.keys(results).map((id) => ({
        solution: solution(id, 'corrected'),
        truth: network.simulation.truePosition(id, span),
      }));
    });
    const { count, scatterMm } = accuracyOf(onlyFixed(all));
    return {
      systems: systems.join(),
      fixed: `${count}/${all.length}`,
      'scatter E/N/U mm': triple(scatterMm),
    };
  }),
);
