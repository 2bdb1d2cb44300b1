import { formatGpsTime } from '@groundshift/geodesy';
import type { Simulation } from '@groundshift/simulation';
import { csvLine } from '@groundshift/tables';

const COLUMNS = ['station', 'start', 'end', 'x_m', 'y_m', 'z_m', 'east_mm', 'north_mm', 'up_mm'];

/** Each marker's mean position in each session. The columns are named as in solutions.csv. */
export function* truthTable(simulation: Simulation, sessionS: number): Generator<string> {
  const sessions = simulation.sessions(sessionS);
  yield csvLine(COLUMNS);
  for (const { id } of simulation.stations) {
    const rows = sessions.map((session) => [
      id,
      formatGpsTime(session.start),
      formatGpsTime(session.end),
      ...simulation.truePosition(id, session).map((metres) => metres.toFixed(5)),
      ...simulation.trueDisplacementM(id, session).map((metres) => (1000 * metres).toFixed(2)),
    ]);
    yield rows.map((row) => csvLine(row)).join('');
  }
}
