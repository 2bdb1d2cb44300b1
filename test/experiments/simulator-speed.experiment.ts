/** The processor time of one simulated station-day at 30 s, in memory and as RINEX. */
import { RinexObservationWriter } from '@groundshift/formats';
import type { ObservationPiece, SolvedSystem } from '@groundshift/observations';
import { ringScenario, Simulation } from '@groundshift/simulation';

const STATIONS = 30;
const CASES: [SolvedSystem[], boolean][] = [
  [['G'], false],
  [['G'], true],
  [['G', 'E', 'C', 'J'], true],
];

function millisecondsEach(work: () => void) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000 / STATIONS);
}

console.table(
  CASES.map(([systems, dualFrequencyMonitors]) => {
    const layout = { references: 0, monitors: STATIONS };
    const simulation = new Simulation(
      ringScenario(layout, { days: 2, systems, dualFrequencyMonitors }),
    );
    // The first day warms the compiler.
    const [, timed] = simulation.sessions().map((day) => {
      let pieces: ObservationPiece[] = [];
      return {
        'observe, ms': millisecondsEach(() => {
          pieces = simulation.stations.flatMap(({ id }) => simulation.pieces(id, day));
        }),
        'format, ms': millisecondsEach(() => {
          for (const piece of pieces) Array.from(new RinexObservationWriter().write(piece));
        }),
      };
    });
    return { systems: systems.join(), bands: dualFrequencyMonitors ? 2 : 1, ...timed };
  }),
);
