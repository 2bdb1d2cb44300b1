import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { RinexObservationWriter, writeAntex, writeRinexNavigation } from '@groundshift/formats';
import { distanceM, HOUR_S, toEnu } from '@groundshift/geodesy';
import type { StationHeader } from '@groundshift/observations';
import { Simulation } from '@groundshift/simulation';
import { StationLoader } from '@groundshift/store';
import { groundshift, type Row, rowsOf, scratchFolder } from '@groundshift/testing';
import { rtcmLog } from '../receiver-logs/simulated-logs.fixture';
import {
  find,
  positionOf,
  startPipeline,
  type TestFile,
  type TestPipeline,
} from './pipeline.fixture';

const simulation = new Simulation({
  ionosphere: { level: 'quiet' },
  faults: { slipsPerDay: 0, gapsPerDay: 0 },
  stations: [
    { id: 'REF', role: 'reference', offsetM: [0, 0, 0] },
    { id: 'M1', role: 'monitor', offsetM: [200, 0, 0] },
    { id: 'M2', role: 'monitor', offsetM: [230, 0, 0] },
    { id: 'ZERO', role: 'monitor', offsetM: [0, 0, 0] },
  ],
});
const hourAt = (hour: number) => {
  const start = simulation.span.start + hour * HOUR_S;
  return { start, end: start + HOUR_S };
};
const truth = (id: string) => simulation.truePosition(id, hourAt(0));
const tableOf = (...ids: string[]) =>
  simulation.stations
    .filter(({ id }) => id === 'REF' || ids.includes(id))
    .map((station) => ({ ...station, position: station.id === 'REF' ? truth('REF') : undefined }));

/** What a station's receiver measured, under a header that says little unless it is told to. */
function fileOf(name: string, id: string, header: StationHeader = {}, hour = 0): TestFile {
  const observations = simulation.observe(id, hourAt(hour));
  const piece = { header: { markerName: id, receiverType: 'REAL', ...header }, observations };
  return [name, Buffer.concat([...new RinexObservationWriter().write(piece)])];
}
const orbits: TestFile = [
  'orbits.rnx',
  writeRinexNavigation(simulation.broadcastOrbits(simulation.span).ephemerides),
];
const BASE = [orbits, fileOf('REF.obs', 'REF')];
const AS_M1 = { markerName: 'M1' };

const errorM = (rows: Row[], id: string, truly = id) =>
  distanceM(positionOf(find(rows, id, 'direct')), truth(truly));

let pipeline: TestPipeline;
beforeAll(async () => void (pipeline = await startPipeline()));
afterAll(() => pipeline.close());

const networkOf = (...ids: string[]) => pipeline.network({ sessionHours: 1 }, tableOf(...ids));
type Network = Awaited<ReturnType<typeof networkOf>>;
const warningsOf = async (network: Network, wanted: string) =>
  (await network.warnings()).filter(({ code }) => code === wanted);

describe.concurrent('two receivers that write one marker name', () => {
  test.each([
    ['file names', 'M1.obs', 'M2.obs'],
    ['folders', 'M1/M1_001.obs', 'M2/M1_001.obs'],
  ])('are told apart by their %s, also while one is silent', async (_, own, other) => {
    const network = await networkOf('M1', 'M2');
    await network.solve([
      ...BASE,
      fileOf('REF-b.obs', 'REF', {}, 1),
      fileOf(`${other}.b`, 'M2', AS_M1, 1),
    ]);
    const rows = await network.solve([fileOf(other, 'M2', AS_M1), fileOf(own, 'M1')]);
    const direct = rows.filter(({ mode }) => mode === 'direct');
    expect(direct.map(({ station }) => station)).toEqual(['M1', 'M2', 'M2']);
    for (const row of direct) expect(errorM([row], row.station)).toBeLessThan(0.02);
    expect(await warningsOf(network, 'station-name-conflict')).toMatchObject([
      { station: 'M2' },
      { station: 'M2' },
    ]);
  });

  test('or by their positions', async () => {
    const table = tableOf('M1', 'M2').map((one) => ({ ...one, position: truth(one.id) }));
    const network = await pipeline.network({ sessionHours: 1 }, table);
    const rows = await network.solve([
      ...BASE,
      fileOf('a.obs', 'M2', { ...AS_M1, approximatePosition: truth('M2') }),
      fileOf('b.obs', 'M1', { approximatePosition: truth('M1') }),
    ]);
    expect([errorM(rows, 'M1'), errorM(rows, 'M2')].every((metres) => metres < 0.02)).toBe(true);
  });

  test('a later file does not replace good data, and is used once that is deleted', async () => {
    const network = await networkOf('M1');
    const [good] = await network.add([fileOf('b.obs', 'M1'), ...BASE]);
    await network.settled();
    expect(errorM(await network.solve([fileOf('a.obs', 'M2', AS_M1)]), 'M1')).toBeLessThan(0.02);
    await pipeline.operations.work.reprocess(network.id, { reread: true });
    expect(errorM(await network.rows(), 'M1')).toBeLessThan(0.02);
    expect(await warningsOf(network, 'receivers-clash')).toMatchObject([
      { file: 'a.obs', left_out: true, message: expect.stringMatching(/a\.obs.*b\.obs/) },
    ]);
    await pipeline.operations.files.delete(network.id, good.id);
    expect(errorM(await network.rows(), 'M1', 'M2')).toBeLessThan(0.02);
    expect(await warningsOf(network, 'receivers-clash')).toEqual([]);
  });

  test("the one with the station's usual serial number stays", async () => {
    const network = await networkOf('M1');
    await network.solve([...BASE, fileOf('a.obs', 'M2', { ...AS_M1, receiverSerial: '22' })]);
    const rows = await network.solve(
      [0, 1].map((hour) => fileOf(`b${hour}.obs`, 'M1', { receiverSerial: '11' }, hour)),
    );
    expect(errorM(rows, 'M1')).toBeLessThan(0.02);
    expect((await warningsOf(network, 'receivers-clash'))[0].message).toContain('22 and 11');
  });

  test('one receiver in two formats is no clash', async () => {
    const network = await networkOf('M1');
    const [piece] = simulation.pieces('M1', hourAt(0));
    const log = rtcmLog({ ...piece, header: {} }, [], { msm: 4 });
    const rows = await network.solve([...BASE, fileOf('M1.obs', 'M1'), ['M1_20130401.rtcm3', log]]);
    expect(errorM(rows, 'M1')).toBeLessThan(0.02);
    expect((await network.warnings()).filter(({ left_out }) => left_out)).toEqual([]);
  });
});

describe.concurrent('without a table', () => {
  async function processed(files: TestFile[]) {
    const { path, remove } = scratchFolder();
    onTestFinished(remove);
    const reference = fileOf('REF.obs', 'REF', { approximatePosition: truth('REF') });
    for (const [name, content] of [orbits, reference, ...files] as [string, string][]) {
      mkdirSync(dirname(join(path, 'in', name)), { recursive: true });
      writeFileSync(join(path, 'in', name), content);
    }
    const run = await groundshift(['process', join(path, 'in'), '--out', join(path, 'out')]);
    const rows = rowsOf(readFileSync(join(path, 'out', 'solutions.csv')));
    return { ...run, rows: rows.filter(({ mode }) => mode === 'direct') };
  }

  test.sequential('each receiver gets a station, or both files are refused by name', async () => {
    const { status, stderr, rows } = await processed([
      fileOf('east/log.obs', 'M2', { markerName: 'ROVER' }),
      fileOf('west/log.obs', 'M1', { markerName: 'ROVER' }),
      fileOf('data_1.obs', 'M1', { markerName: 'GNSS', receiverSerial: '11' }),
      fileOf('data_2.obs', 'M2', { markerName: 'GNSS', receiverSerial: '22' }),
      fileOf('raw_1.obs', 'M1', { markerName: 'PILE', approximatePosition: truth('M1') }),
      fileOf('raw_2.obs', 'M2', { markerName: 'PILE', approximatePosition: truth('M2') }),
      fileOf('same_1.obs', 'M1', { markerName: 'TWIN' }),
      fileOf('same_2.obs', 'M2', { markerName: 'TWIN' }),
    ]);
    const eastM = (id: string) =>
      Math.round(
        toEnu(positionOf(find(rows, id, 'direct')), positionOf(find(rows, 'WEST', 'direct')))[0],
      ) + 0;
    expect(Object.fromEntries(rows.map(({ station }) => [station, eastM(station)]))).toEqual({
      EAST: 30,
      WEST: 0,
      'GNSS-11': 0,
      'GNSS-22': 30,
      'PILE-1': 0,
      'PILE-2': 30,
    });
    expect(stderr).toMatch(/same_1\.obs: refused.*same_2\.obs/);
    expect(status).toBe(3);
  });
});

describe.concurrent("a monitor on a reference's marker", () => {
  const header = { markerName: 'ZERO', approximatePosition: truth('REF') };

  test('is a zero baseline', async () => {
    const rows = await (
      await networkOf('ZERO')
    ).solve([...BASE, fileOf('ZERO.obs', 'ZERO', header)]);
    expect(find(rows, 'ZERO', 'direct').status).toBe('fixed');
    expect(errorM(rows, 'ZERO')).toBeLessThan(0.01);
  });

  test.each(['before', 'after'])(
    "unless it is the reference's own file, which came %s",
    async (order) => {
      const network = await networkOf('ZERO');
      const files = [BASE, [fileOf('ZERO.obs', 'REF', header)]];
      await network.solve(files[order === 'before' ? 0 : 1]);
      const rows = await network.solve(files[order === 'before' ? 1 : 0]);
      expect(rows.filter(({ station }) => station === 'ZERO')).toEqual([]);
      expect(await warningsOf(network, 'station-misplaced')).toMatchObject([{ file: 'ZERO.obs' }]);
    },
  );
});

test.concurrent('a network is simulated only while all the data that it uses is', async () => {
  const network = await networkOf('M1');
  const isSimulated = async () => {
    await network.settled();
    return (await pipeline.operations.results.summary(network.id)).simulated;
  };
  const simulated = { receiverType: 'SIMULATED' };
  await network.add([fileOf('M2.obs', 'M2', simulated)]);
  expect(await isSimulated()).toBe(false);
  await network.add([fileOf('M1.obs', 'M1', simulated)]);
  expect(await isSimulated()).toBe(true);
  const [, real] = await network.add(BASE);
  expect(await isSimulated()).toBe(false);
  expect((await warningsOf(network, 'simulated-data'))[0].message).toContain('M1.obs');
  await pipeline.operations.files.delete(network.id, real.id);
  expect(await isSimulated()).toBe(true);
  await pipeline.operations.networks.change(network.id, { simulated: true });
  await network.add([BASE[1]]);
  expect(await isSimulated()).toBe(true);
});

test.concurrent('many files with one fault give one warning', async () => {
  const network = await networkOf('M1');
  await network.solve([0, 1, 2, 3, 4, 5].map((hour) => fileOf(`M1_${hour}.obs`, 'M1', {}, hour)));
  expect(await warningsOf(network, 'no-header-position')).toMatchObject([
    { count: 6, files: { length: 6 }, message: expect.stringContaining('5 more files') },
  ]);
});

describe.concurrent('antennas', () => {
  const type = 'TEST_ANT        NONE';
  const record = (serialNumber: string | undefined, offsetM: [number, number, number]) => ({
    type,
    serialNumber,
    firstZenithDeg: 0,
    zenithStepDeg: 90,
    frequencies: [{ frequency: 'G01', offsetM, variationM: [0, 0] }],
  });
  const MEAN = record(undefined, [0, 0, 0.05]);
  const INDIVIDUAL = [record('111', [0, 0, 0.02]), record('222', [0, 0.1, 0.08])];

  /** The simulated antenna has no offset, so a calibration moves the marker by minus its own. */
  async function appliedMm(
    header: StationHeader,
    records: typeof INDIVIDUAL,
    antennaHistory = [{}],
  ) {
    const table = tableOf('M1').map((one) => (one.id === 'M1' ? { ...one, antennaHistory } : one));
    const network = await pipeline.network({ sessionHours: 1 }, table);
    const files = [...BASE, fileOf('M1.obs', 'M1', { antennaType: type, ...header })];
    const plain = positionOf(find(await network.solve(files), 'M1', 'direct'));
    const rows = await network.solve([['site.atx', writeAntex(records)]]);
    const { stations, warnings } = await pipeline.operations.results.summary(network.id);
    const offsetMm = toEnu(plain, positionOf(find(rows, 'M1', 'direct'))).map(
      (m) => Math.round(1000 * m) + 0,
    );
    const { store } = pipeline.platform;
    const model = await store.networks.model(network.id);
    const monitor = model.stations.find(({ name }) => name === 'M1');
    const block = { id: randomUUID(), first: 0, last: 0, header, bytes: Buffer.alloc(0) };
    await store.windows.saveBlocks([{ ...block, stationId: monitor.id }]);
    const [live] = await new StationLoader(store).loadWindow(model, [monitor], {
      start: 0,
      end: 1,
    });
    return {
      offsetMm,
      liveSerial: live.equipment[0]?.calibration?.serialNumber,
      antennas: stations[1].antennas,
      warnings: warnings.filter(({ station }) => station === 'M1'),
    };
  }

  test('its own calibration goes before the mean, is turned with it, and is named', async () => {
    const header = { antennaSerial: '222', antennaAzimuthDeg: 90 };
    expect(await appliedMm(header, [MEAN, ...INDIVIDUAL])).toMatchObject({
      offsetMm: [100, 0, 80],
      antennas: [
        {
          serial_number: '222',
          azimuth_deg: 90,
          calibration: { type, serial_number: '222', file: 'site.atx' },
        },
      ],
    });
  });

  test("the table's serial number goes before the header's, in live windows too", async () => {
    const applied = await appliedMm({ antennaSerial: '222' }, INDIVIDUAL, [
      { antenna: type, antennaSerial: '111' },
    ]);
    expect(applied).toMatchObject({ offsetMm: [0, 0, 20], liveSerial: '111' });
  });

  test("another antenna's is never used", async () => {
    expect(await appliedMm({ antennaSerial: '333' }, [...INDIVIDUAL, MEAN])).toMatchObject({
      offsetMm: [0, 0, 50],
    });
    const { offsetMm, antennas, warnings } = await appliedMm({ antennaSerial: '333' }, INDIVIDUAL);
    expect(offsetMm).toEqual([0, 0, 0]);
    expect(antennas).toMatchObject([{ calibration: null }]);
    expect(warnings.map(({ message }) => message).join()).toContain('other antennas (111, 222)');
  });
});
