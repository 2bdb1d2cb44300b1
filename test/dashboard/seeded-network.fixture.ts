import {
  DAY_S,
  fromEnu,
  gpsTimeOf,
  HOUR_S,
  RADIANS_PER_DEGREE,
  toEcef,
} from '@groundshift/geodesy';
import { type Store, task } from '@groundshift/store';
import type { ApiClient } from '@groundshift/testing';

const END = gpsTimeOf(2025, 1, 1);
const SITE = toEcef({
  latitudeRad: 46 * RADIANS_PER_DEGREE,
  longitudeRad: 7 * RADIANS_PER_DEGREE,
  heightM: 900,
});
const GOLDEN_ANGLE_RAD = 2.39996;

/** One monitor in twenty moves 60 mm a year. One solution in thirty is float, one in a hundred missing. */
const SOLUTIONS = `
  INSERT INTO solutions (series_id, mode, start_time, revision, end_time, current, status, x_m, y_m, z_m,
    sigma_east_m, sigma_north_m, sigma_up_m, correlation_east_north, correlation_east_up, correlation_north_up,
    fixed_share, reference_names, note, epochs, digest, product_id, inputs)
  SELECT r.id, mode::solution_mode, t, 1, t + $4::float8, true,
    (CASE WHEN random() < 1 / 30.0 THEN 'float' ELSE 'fixed' END)::solution_status,
    x_m + random_normal(0, noise) - (rank % 20 = 3)::int * 0.06 * (t - $2::float8) / 31557600,
    y_m + random_normal(0, noise), z_m + random_normal(0, noise), noise, noise, noise, 0, 0, 0,
    1, '{R0,R1,R2}', '', 120, '', gen_random_uuid(), '{"stations": []}'
  FROM series r JOIN stations s ON s.id = r.station_id,
    generate_series($2::float8::bigint, $3::float8::bigint - 1, $4::float8::bigint) t,
    (VALUES ('direct', 0.008), ('corrected', 0.002)) AS modes(mode, noise)
  WHERE r.network_id = $1::uuid AND s.role = 'monitor' AND hashint8(t + r.id) % 100 <> 0`;

const QUALITY = `
  INSERT INTO quality (station_id, day_time, epochs, interval_s, completeness, gaps, slips, last_time, figures)
  SELECT id, day, 2880, 30, least(1, random() * 12), 0, 0, day + 86370, '{}'
  FROM stations, generate_series($2::float8::bigint, $3::float8::bigint - 1, 86400) day WHERE network_id = $1::uuid`;

const ORIGINS = `
  UPDATE series r SET version = 1, origin = jsonb_build_object('held', true,
    'position', jsonb_build_array(x_m, y_m, z_m), 'place', jsonb_build_array(x_m, y_m, z_m))
  FROM stations s WHERE s.id = r.station_id AND r.network_id = $1::uuid RETURNING r.id`;

function stationRow(id: string, role: string, radiusM: number, azimuthRad: number) {
  const [x, y, z] = fromEnu(
    [radiusM * Math.sin(azimuthRad), radiusM * Math.cos(azimuthRad), 0],
    SITE,
  );
  return { id, role, x, y, z };
}

/**
 * A network whose made-up solutions are written straight into the database, as years of them cannot
 * be solved in a test. The server analyses them and judges its alarms as it does any others.
 */
export async function seedNetwork(
  client: ApiClient,
  store: Store,
  {
    name,
    monitors,
    days,
    sessionHours,
  }: { name: string; monitors: number; days: number; sessionHours: number },
) {
  const table = [
    ...[0, 1, 2].map((i) => stationRow(`R${i}`, 'reference', 6000, (i * 2 * Math.PI) / 3)),
    ...Array.from({ length: monitors }, (_, i) =>
      stationRow(`M${i}`, 'monitor', 2800 * Math.sqrt(i / monitors), i * GOLDEN_ANGLE_RAD),
    ),
  ];
  await client.createNetwork(name, table, { session: `${sessionHours}h`, simulated: true });
  await client.settled(name);
  const [{ id }] = await store.sql.rows<{ id: string }>(
    'SELECT id::text FROM networks WHERE name = $1',
    [name],
  );
  const period = [id, END - days * DAY_S, END];
  await store.sql.run(SOLUTIONS, [...period, sessionHours * HOUR_S]);
  await store.sql.run(QUALITY, period);
  const series = await store.sql.rows<{ id: number }>(ORIGINS, [id]);
  await store.sql.run('ANALYZE', []);
  await store.tasks.owe(
    id,
    series.map((row) => task('series', { seriesId: row.id })),
  );
  await client.settled(name);
}
