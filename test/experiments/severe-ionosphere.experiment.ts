// Hourly solutions of simulated Nansha under a severe ionosphere: wrong fixes, and honest sigmas.
import { groups, sum } from 'd3-array';
import { simulatedHours } from '../solver/short-sessions.fixture';
import { accuracyOf, triple } from '../solver/statistics.fixture';

const [days = 21, seed = 7] = process.argv.slice(2).map(Number);
const all = simulatedHours({ days, seed, ionosphere: { level: 'severe' }, broadcastErrorM: 1.5 });
const kinds = groups(all, ({ solution }) => `${solution.mode}, ${solution.status}`).sort();

console.log(`Simulated: Nansha, ${days} days, GPS at 30 s, two monitors, 1 h sessions`);
console.table(
  [...kinds, ['all', all] as const].map(([kind, those]) => {
    const { rmsErrorMm, sigmaMm, withinTwoSigma } = accuracyOf(those);
    return {
      kind,
      solutions: those.length,
      'integers judged': sum(those, ({ judged }) => judged),
      wrong: sum(those, ({ wrong }) => wrong),
      'RMS error E/N/U mm': triple(rmsErrorMm),
      'sigma mm': triple(sigmaMm),
      'within 2σ, %': triple([100 * withinTwoSigma]),
    };
  }),
);
