import { readFileSync } from 'node:fs';
import { sum } from 'd3-array';
import { unpackCalibration } from '@groundshift/antennas';
import { decodeResidualProduct, residualSeries } from '@groundshift/mixed-mode';
import { decodeEpochBlock } from '@groundshift/observations';
import { decodeOrbitData, type OrbitData } from '@groundshift/orbits';
import { inPackage } from '@groundshift/runtime';
import pg from 'pg';

export const STORES = inPackage('test', 'compatibility', 'stores');

/** What a release knew of its own store. It lies beside the backup as VERSION.json. */
export interface StoreRecord {
  network: string;
  /** A `write` key that is in the store. */
  key: string;
  rowCounts: Record<string, number>;
  decoded: Record<string, object[]>;
  /** The answer to each GET. */
  answers: Record<string, unknown>;
  /** A session, and where the simulator had put a monitor in it. */
  truth: { from: string; to: string; station: string; position: number[] };
}

/** With the key that the stores' secrets are encrypted with. */
export const storeEnvironment = (url: string) => ({
  DATABASE_URL: url,
  GROUNDSHIFT_SECRET_KEY: 'the-secret-key-of-the-frozen-test-stores',
});

export const readRecord = (version: string): StoreRecord =>
  JSON.parse(readFileSync(`${STORES}/${version}.json`, 'utf8'));

/** Enough digits to show a wrong scale or one wrong value, and few enough to bear any order of summing. */
const total = (columns: Iterable<number>[]) =>
  Number(sum(columns, (column) => sum(column, (value) => Math.abs(value))).toPrecision(13));

function orbitFigures({ ephemerides, precise }: OrbitData) {
  return {
    ephemerides: ephemerides.length,
    anomaliesRad: total([ephemerides.map((one) => one.meanAnomalyRad)]),
    preciseM: total(precise.map((one) => one.positionM)),
  };
}

/** For each table of bytes, figures that depend on a row's decoded values but not on their layout. */
const DECODERS: Record<string, (bytes: Buffer) => object> = {
  epoch_blocks(bytes) {
    const { origin, epochS, tracks } = decodeEpochBlock(bytes);
    return {
      first: origin + epochS[0],
      epochs: epochS.length,
      codeM: total(tracks.map((track) => track.codeM)),
      phaseCycles: total(tracks.map((track) => track.phaseCycles)),
    };
  },
  orbit_days: (bytes) => orbitFigures(decodeOrbitData(bytes)),
  calibrations: (bytes) => ({ type: unpackCalibration(bytes).type }),
  residual_products(bytes) {
    const product = decodeResidualProduct(bytes);
    return {
      session: product.session,
      orbits: orbitFigures(product.orbits),
      baselines: residualSeries(product).length,
      residualsM: total(product.references.map((one) => one.residualM)),
      ionosphereM: total(product.references.map((one) => one.ionosphereM)),
    };
  },
};

/** Counts the rows of every table, and decodes every block, orbit, calibration and product. */
export async function readContents(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    const contents: Pick<StoreRecord, 'rowCounts' | 'decoded'> = { rowCounts: {}, decoded: {} };
    const { rows: tables } = await client.query(`SELECT tablename FROM pg_tables
      WHERE schemaname = current_schema() AND tablename <> '_prisma_migrations' ORDER BY 1`);
    for (const { tablename } of tables) {
      contents.rowCounts[tablename] = (await client.query(`SELECT FROM ${tablename}`)).rowCount!;
    }
    for (const [table, decode] of Object.entries(DECODERS)) {
      const query = `SELECT bytes FROM ${table} WHERE bytes IS NOT NULL ORDER BY id`;
      contents.decoded[table] = (await client.query(query)).rows.map(({ bytes }) => decode(bytes));
    }
    return contents;
  } finally {
    await client.end();
  }
}
