// False alarms and detection of the default rules, on simulated daily series with known truth.
// Arguments: one noise mix, `even` or `conventional` (default: both), and the station-years.
import {
  NOISE_MIXES,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';
import { findsStep, replay } from '../alarms/replay.fixture';

const stationYears = Number(process.argv[3] ?? 100);
const trials = 3 * stationYears;
const mixes = process.argv[2] ? [process.argv[2]] : ['even', 'conventional'];
const DAYS = 365;
const seeds = (count: number, first: number) => Array.from({ length: count }, (_, i) => first + i);

for (const name of mixes) {
  const mix = NOISE_MIXES[name];
  console.log(`Simulated noise of 2 mm in the plane and 5 mm in height, "${name}" mix`);
  for (const direction of ['horizontal', 'vertical']) {
    for (const [least, most] of [
      [30, DAYS],
      [10, 30],
    ]) {
      const found = seeds(trials, 100_000).filter((seed) =>
        findsStep({ direction, seed, mix, before: least + ((seed * 37) % (most - least)) }),
      );
      const share = ((100 * found.length) / trials).toFixed(1);
      console.log(
        `  ${direction} steps after ${least}-${most} days, found by the third: ${share}%`,
      );
    }
  }
  const alarms = seeds(stationYears, 1001).flatMap((seed) =>
    replay(syntheticSeries({ count: DAYS, seed, mix })),
  );
  const rate = ((10 * alarms.length) / stationYears).toFixed(2);
  console.log(`  false alarms in ${stationYears} station-years: ${alarms.length}, ${rate} per 10`);
  for (const rule of new Set(alarms.map((alarm) => alarm.rule))) {
    console.log(`    ${rule}: ${alarms.filter((alarm) => alarm.rule === rule).length}`);
  }
}
