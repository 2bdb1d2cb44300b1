import { randomUUID } from 'node:crypto';
import { gpsTimeOf, HOUR_S } from '@groundshift/geodesy';
import { DEFAULT_SOLVER_SETTINGS, type Solution } from '@groundshift/solutions';
import { type Store, task } from '@groundshift/store';

export const FIRST_HOUR = gpsTimeOf(2014, 1, 1);
/** On the equator at Greenwich, up is x. */
const RADIUS_M = 6_378_137;
/** Three uniform numbers make nearly normal noise, here of 2 mm. */
const NOISE = '(random() + random() + random() - 1.5) * 0.004';

/** Hourly solutions of a station that stands still, in both of a monitor's modes. */
export function fillSeries(store: Store, seriesId: number, hours: number) {
  return store.transaction(async ({ sql }) => {
    // Checking the foreign key of each row would take longer than all the rest.
    await sql.run('SET LOCAL session_replication_role = replica');
    await sql.run('SELECT setseed(0.5)');
    await sql.run(
      `INSERT INTO solutions (series_id, mode, start_time, end_time, revision, current, status, x_m, y_m, z_m,
         sigma_east_m, sigma_north_m, sigma_up_m, correlation_east_north, correlation_east_up,
         correlation_north_up, fixed_share, note, epochs, digest, product_id, inputs, reference_names)
       SELECT $1, mode, start, start + ${HOUR_S}, 1, true, 'fixed', ${RADIUS_M} + ${NOISE}, ${NOISE}, ${NOISE},
         0.002, 0.002, 0.002, 0, 0, 0, 1, '', 120, '', $2::uuid, '{"stations": []}', '{R001}'
       FROM unnest('{direct,corrected}'::solution_mode[]) AS mode,
         generate_series(${FIRST_HOUR}::bigint, ${FIRST_HOUR + (hours - 1) * HOUR_S}, ${HOUR_S}) AS start`,
      [seriesId, randomUUID()],
    );
  });
}

/** Stores one more hour as the solver's service does, and owes its statistics. */
export function addSolution(
  store: Store,
  networkId: string,
  seriesId: number,
  hour: number,
  upMm: number,
) {
  const start = FIRST_HOUR + hour * HOUR_S;
  const provenance = {
    softwareVersion: '',
    settings: DEFAULT_SOLVER_SETTINGS,
    references: [],
    orbitFileIds: [],
    monitorGrids: [],
  };
  const solutions = (['direct', 'corrected'] as const).map((mode): Solution => ({
    ...{ mode, status: 'fixed', fixedShare: 1, references: ['R001'], note: '', epochs: 120 },
    ...{
      position: [RADIUS_M + upMm / 1000, 0, 0],
      sigmaM: [0.002, 0.002, 0.002],
      correlation: [0, 0, 0],
    },
  }));
  return store.inNetwork(networkId, async (repositories) => {
    await repositories.solutions.save(
      { start, end: start + HOUR_S },
      { id: randomUUID(), provenance },
      [{ seriesId, solutions, stations: [] }],
    );
    await repositories.tasks.owe(networkId, [task('series', { seriesId })]);
  });
}
