import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'd3-array';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readInput, RinexObservationWriter } from '@groundshift/formats';
import { distanceM, type Ecef } from '@groundshift/geodesy';
import { isFirstBand, systemOf } from '@groundshift/observations';
import { hasSharedData, type Row, sharedData } from '@groundshift/testing';
import {
  apartMm,
  errorMm,
  find,
  positionOf,
  startPipeline,
  tableIn,
  type TestFile,
  type TestPipeline,
} from './pipeline.fixture';

const DUTCH = sharedData('networks', 'netherlands-2021-001');
const PARIS = sharedData('networks', 'paris-2018-021');
const MILAN = sharedData('networks', 'milan-ublox-2013-095');
const ANTEX = sharedData('formats', 'antex', 'igs05.atx');

const filesIn = (folder: string, pattern = /\.(rnx|\d\d[dgno])$/) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

/** The file again as an L1 receiver would have written it, with its header position 10 m off. */
async function asCheapReceiver(path: string): Promise<TestFile> {
  const writer = new RinexObservationWriter();
  const chunks: Uint8Array[] = [];
  for await (const item of readInput({ name: path, chunks: [readFileSync(path)] })) {
    if (item.type !== 'observations') continue;
    const { header, observations } = item.piece;
    const [x, y, z] = header.approximatePosition!;
    const approximatePosition: Ecef = [x + 6, y - 8, z];
    const tracks = observations.tracks.filter((one) =>
      isFirstBand(systemOf(one.satellite), one.signal),
    );
    const piece = {
      header: { ...header, approximatePosition },
      observations: { ...observations, tracks },
    };
    for (const chunk of writer.write(piece)) chunks.push(Buffer.from(chunk));
  }
  return [`${path.slice(-12, -1)}o`, Buffer.concat(chunks)];
}

function expectSameFirstBand(changed: Row[], original: Row[], station: string) {
  for (const mode of ['direct', 'corrected']) {
    const [now, before] = [find(changed, station, mode), find(original, station, mode)];
    expect(now.status).toBe(before.status);
    expect(apartMm(now, before)).toBeLessThan(0.1);
  }
  expect(changed.filter((row) => row.station === station).map(({ mode }) => mode)).not.toContain(
    'dual',
  );
}

describe.runIf(hasSharedData())('real networks through the four services', () => {
  let pipeline: TestPipeline;
  beforeAll(async () => void (pipeline = await startPipeline()));
  afterAll(() => pipeline.close());

  async function solveWithCheapMonitor(folder: string, files: string[], station: string) {
    const network = await pipeline.network({}, tableIn(folder));
    const accepted = await network.add(files);
    const original = await network.rows();
    const own = files.filter((file) =>
      new RegExp(`${station}\\w{4}\\.\\d\\d[do]$`, 'i').test(file),
    );
    for (const file of own)
      await pipeline.operations.files.delete(network.id, accepted[files.indexOf(file)].id);
    return { network, original, cheap: await network.solve([await asCheapReceiver(own[0])]) };
  }

  test('the Dutch monitors are within 5 mm, with half the direct error, whatever the header and L2', async () => {
    const { original, cheap, network } = await solveWithCheapMonitor(DUTCH, filesIn(DUTCH), 'ZEGV');
    for (const station of ['ZEGV', 'ROVN']) {
      const corrected = find(original, station);
      expect(corrected.status).toBe('fixed');
      expect(errorMm(corrected).horizontal).toBeLessThan(5);
      expect(errorMm(corrected).horizontal).toBeLessThan(
        errorMm(find(original, station, 'direct')).horizontal / 2,
      );
    }
    expectSameFirstBand(cheap, original, 'ZEGV');

    const blanked = tableIn(DUTCH).map((one) =>
      one.id === 'DELF' ? one : { ...one, position: undefined },
    );
    await pipeline.operations.stations.put(network.id, blanked);
    const estimated = await network.rows();
    // The scale of long baselines depends on the modelled wet delay, and that of the table and of
    // expected.csv is not known. The estimated references show that scale, and the monitors are judged without it.
    const [{ position: delft }, ...surveyed] = tableIn(DUTCH).slice(0, 3);
    const scale = mean(
      surveyed,
      ({ id, position }) =>
        distanceM(positionOf(find(estimated, id, 'dual')), delft!) / distanceM(position!, delft!),
    )!;
    expect(Math.abs(scale - 1)).toBeLessThan(1e-7);
    const rescaled = (row: Row): Row => {
      const [x_m, y_m, z_m] = positionOf(row).map((one, axis) =>
        String(delft![axis] + (one - delft![axis]) / scale),
      );
      return { ...row, x_m, y_m, z_m };
    };
    for (const station of ['ZEGV', 'ROVN']) {
      expect(find(estimated, station).status).toBe('fixed');
      expect(
        errorMm(rescaled(find(estimated, station))).horizontal,
        `${station}, EIJS and WSRA blank`,
      ).toBeLessThan(5);
    }
    const notes = (await network.warnings()).filter(({ code }) => code === 'reference-estimated');
    expect(notes.map(({ station }) => station)).toEqual(['EIJS', 'WSRA']);
  });

  test('MLVL in Paris is within 8 mm and 20 mm of its published position, whatever the header and L2', async () => {
    const { original, cheap } = await solveWithCheapMonitor(
      PARIS,
      [...filesIn(PARIS), ANTEX],
      'MLVL',
    );
    expect(find(original, 'MLVL').status).toBe('fixed');
    const { horizontal, up } = errorMm(find(original, 'MLVL'));
    expect(horizontal).toBeLessThan(8);
    expect(Math.abs(up)).toBeLessThan(20);
    expectSameFirstBand(cheap, original, 'MLVL');
  });

  test("Milan's u-blox fixes hour by hour, and its whole span is within 6 mm", async () => {
    const network = await pipeline.network({ sessionHours: 1 }, tableIn(MILAN));
    const hourly = (await network.solve(filesIn(MILAN))).filter(
      ({ station, mode, status }) => station === 'UBLX' && mode === 'direct' && status === 'fixed',
    );
    expect(hourly.length).toBeGreaterThanOrEqual(11);
    const variance = (column: string) => {
      const mean = hourly.reduce((sum, row) => sum + +row[column], 0) / hourly.length;
      return hourly.reduce((sum, row) => sum + (+row[column] - mean) ** 2, 0) / (hourly.length - 1);
    };
    expect(Math.sqrt(variance('east_mm') + variance('north_mm') + variance('up_mm'))).toBeLessThan(
      8,
    );

    await pipeline.operations.networks.change(network.id, { sessionHours: 24 });
    const whole = (await network.rows()).filter(({ station }) => station === 'UBLX');
    expect(whole).toMatchObject([
      { mode: 'direct', status: 'fixed' },
      { mode: 'corrected', status: 'rejected', note: expect.stringContaining('three') },
    ]);
    expect(errorMm(whole[0]).total).toBeLessThan(6);
  });
});
