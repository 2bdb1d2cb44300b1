import { DAY_S, fromEnu, RADIANS_PER_DEGREE, toEcef } from '@groundshift/geodesy';
import { type Store, task } from '@groundshift/store';
import type { ApiClient } from '@groundshift/testing';
import { pointAt, type Series } from '@groundshift/time-series';

const SITE = toEcef({
  latitudeRad: 46 * RADIANS_PER_DEGREE,
  longitudeRad: 7 * RADIANS_PER_DEGREE,
  heightM: 900,
});

const INSERT = `
  INSERT INTO solutions (series_id, mode, start_time, end_time, revision, current, status, x_m, y_m, z_m,
    sigma_east_m, sigma_north_m, sigma_up_m, correlation_east_north, correlation_east_up, correlation_north_up,
    fixed_share, reference_names, note, epochs, digest, product_id, inputs)
  SELECT $1, 'corrected', start, start + ${DAY_S}, 1, true, 'fixed', x, y, z, east / 1000, north / 1000, up / 1000,
    0, 0, 0, 1, '{R}', '', 2880, '', gen_random_uuid(), '{"stations": []}'
  FROM jsonb_to_recordset($2::jsonb) AS s(start float8, x float8, y float8, z float8, east float8, north float8, up float8)`;

/** A network of monitors 60 m apart, whose daily series are written straight into the database and then judged. */
export async function networkOfSeries(
  client: ApiClient,
  store: Store,
  name: string,
  monitors: Record<string, Series>,
) {
  const places = Object.keys(monitors).map((id, i) => ({
    id,
    at: fromEnu([60 * i, 25 * i * i, 0], SITE),
  }));
  await client.createNetwork(
    name,
    places.map(({ id, at: [x, y, z] }) => ({ id, role: 'monitor', x, y, z })),
  );
  await client.settled(name);
  const network = await store.networks.named(await store.tables.tenant('default'), name);
  for (const [index, { seriesId, name: id }] of network.stations.entries()) {
    const rows = Array.from(monitors[id].time, (time, i) => {
      const { offsetMm, sigmaMm } = pointAt(monitors[id], i);
      const [x, y, z] = fromEnu(
        [offsetMm.east / 1000, offsetMm.north / 1000, offsetMm.up / 1000],
        places[index].at,
      );
      return { start: Math.floor(time / DAY_S) * DAY_S, x, y, z, ...sigmaMm };
    });
    await store.sql.run(INSERT, [seriesId, JSON.stringify(rows)]);
    await store.tasks.owe(network.id, [task('series', { seriesId })]);
  }
  await client.settled(name);
}
