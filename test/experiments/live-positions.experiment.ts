/**
 * The live solver on a folder, without a server: a window ends at every epoch, and sees nothing later.
 * It prints each monitor's time to the first fix, its scatter against that of `process --epochs`, and
 * every movement that any window showed.
 *
 * Usage: npm run experiment -- live-positions DIR [SECONDS_BETWEEN_WINDOWS] [BETWEEN_LONG_ONES] [FROM TO]
 * FROM and TO, such as 19:59:20, limit the windows' ends.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deviation, max, min, pairs, range } from 'd3-array';
import { readInput } from '@groundshift/formats';
import {
  DAY_S,
  formatGpsDate,
  formatGpsTime,
  parseGpsTime,
  spanAround,
  type TimeSpan,
  toEnu,
} from '@groundshift/geodesy';
import {
  advanceTrail,
  LEVELLING_S,
  type LivePosition,
  type LiveTrail,
  type LiveView,
  LONG_EVERY_S,
  longGrid,
  referenceReach,
  WINDOW_BLOCK_S,
  windowEndingAt,
  windowLengthS,
  withSighting,
} from '@groundshift/live';
import { decodeResidualProduct, openSession, solveMonitor } from '@groundshift/mixed-mode';
import { type EpochBlock, sessionBlocks } from '@groundshift/observations';
import {
  encodeOrbitData,
  mergeOrbitData,
  type OrbitData,
  sliceOrbitData,
} from '@groundshift/orbits';
import { DEFAULT_SOLVER_SETTINGS as settings, type Movement } from '@groundshift/solutions';
import {
  equipmentHistory,
  readStationTable,
  StationMatcher,
  unpackStation,
} from '@groundshift/stations';
import {
  buildLiveProduct,
  buildProduct,
} from '../../apps/reference-residual/src/reference-residual.worker';
import { solveLiveMonitors } from '../../apps/rover-correction/src/rover-correction.worker';

const [folder, everyS, longEveryS = LONG_EVERY_S, from, to] = process.argv.slice(2);
const table = readStationTable(readFileSync(join(folder, 'stations.csv')), 'stations.csv');
const stations = table.stations.map((station) => ({
  ...station,
  name: station.id,
  blocks: [] as EpochBlock[],
  trail: undefined as LiveTrail | undefined,
  positions: [] as LivePosition[],
  movements: [] as Movement[],
}));
type Station = (typeof stations)[number];
const matcher = new StationMatcher(stations);
const orbitParts: OrbitData[] = [];
for (const name of readdirSync(folder).filter((one) => !/\.(csv|txt)$/.test(one))) {
  for await (const item of readInput({ name, chunks: [readFileSync(join(folder, name))] })) {
    if (item.type === 'orbits') orbitParts.push(item.orbits);
    if (item.type !== 'observations') continue;
    const { station } = matcher.match({ name, markerName: item.piece.header.markerName });
    station?.blocks.push(...sessionBlocks(item.piece, WINDOW_BLOCK_S));
  }
}
const orbits = mergeOrbitData(orbitParts);
const [references, monitors] = ['reference', 'monitor'].map((role) =>
  stations.filter((one) => one.role === role),
);
const gridsOf = (some: Station[]) => some.map(({ blocks }) => blocks[0].grid!);
const { intervalS } = gridsOf(references)[0];
const first = min(references[0].blocks, (block) => block.first)!;
const last = max(references[0].blocks, (block) => block.last)!;

function packed({ id, position, antennaHistory, blocks }: Station, span: TimeSpan) {
  const own = blocks.filter((block) => block.last >= span.start && block.first < span.end);
  const { equipment } = equipmentHistory(antennaHistory, own, span);
  return { id, marker: position, equipment, blocks: own.map(({ bytes }) => bytes) };
}

/** Only the ephemerides that had been broadcast by the end of a span. */
function orbitsUntil(span: TimeSpan) {
  const { ephemerides, precise } = sliceOrbitData(orbits, span);
  const leadS = (satellite: string) => ({ G: 7200, J: 3600, R: 900 })[satellite[0]] ?? 0;
  const heard = ephemerides.filter(
    ({ satellite, orbitTime }) => orbitTime - leadS(satellite) < span.end,
  );
  return [encodeOrbitData({ ephemerides: heard, precise })];
}

const cpuMs = { recent: [0, 0], long: [0, 0] };
function solveWindow(view: LiveView, end: number, after: number) {
  const began = process.cpuUsage();
  const lengthS = windowLengthS(view, gridsOf(references));
  const span = windowEndingAt(end, lengthS);
  const reach = referenceReach(
    span,
    references.map(({ position }) => position),
  );
  const grid = view === 'long' ? longGrid(gridsOf(stations)) : undefined;
  const window = { span, grid, referenceIntervalS: grid?.intervalS ?? intervalS };
  const product = buildLiveProduct({
    ...window,
    reach,
    references: references.map((one) => packed(one, reach)),
    orbits: orbitsUntil(reach),
    settings,
    monitorGrids: gridsOf(monitors),
    estimatesBlanks: false,
  });
  const results = solveLiveMonitors({
    ...window,
    product: product.bytes,
    monitors: monitors.map((one) => ({ station: packed(one, span), after, known: one.movements })),
    withPositions: view === 'recent',
  });
  for (const station of stations) {
    const { window: solved, movements } = results[monitors.indexOf(station)] ?? {
      movements: product.movements[station.id] ?? [],
    };
    if (solved) {
      const published = station.positions
        .slice(-100)
        .filter(({ time }) => time >= solved.newEpochs[0] - LEVELLING_S);
      const advanced = advanceTrail(station.trail, { ...solved, lengthS }, published);
      station.trail = advanced.trail;
      station.positions.push(...advanced.positions);
      movements.push(...advanced.movements);
    }
    const seen = withSighting(station.movements, {
      window: { ...span, intervalS },
      movements,
      after,
    });
    station.movements = seen.movements;
    for (const one of seen.added)
      console.log(`${view} window to ${clock(end)}: ${describe(station, one)}`);
  }
  const { user, system } = process.cpuUsage(began);
  cpuMs[view] = [cpuMs[view][0] + (user + system) / 1000, cpuMs[view][1] + 1];
}

const clock = (time: number) => formatGpsTime(time).slice(11, 19);
const millimetres = (metres: readonly number[]) =>
  metres.map((one) => (1000 * one).toFixed(1)).join(' / ');
const describe = (
  { id }: Station,
  { kind, time, end, detected, displacementM, sigmaM }: Movement,
) =>
  `${id} ${kind} ${clock(time)} to ${clock(end)}, detected ${clock(detected)}: ${millimetres(displacementM)} ± ${millimetres(sigmaM)} mm`;

let [solvedUntil, longUntil] = [0, 0];
const timeOf = (text: string) => parseGpsTime(`${formatGpsDate(first)}T${text}`)!;
for (const end of range(
  from ? timeOf(from) : first,
  to ? timeOf(to) : last + 1,
  Number(everyS ?? intervalS),
)) {
  solveWindow('recent', end, solvedUntil);
  solvedUntil = end;
  if (end - longUntil < Number(longEveryS)) continue;
  solveWindow('long', end, longUntil);
  longUntil = end;
}

const day = spanAround(first, DAY_S);
const input = {
  span: day,
  orbits: [encodeOrbitData(orbits)],
  settings,
  monitorGrids: gridsOf(monitors),
};
const product = buildProduct({ ...input, references: references.map((one) => packed(one, day)) });
const session = openSession(decodeResidualProduct(product.bytes));
for (const monitor of monitors) {
  const data = unpackStation(packed(monitor, day), day, new Set(session.sky.epochs));
  const {
    times,
    positionsM,
    fixed,
    mode: bestMode,
  } = solveMonitor(session, data, { epochs: true }).epochs!;
  const afterwards = new Map(
    [...times].flatMap((time, at) =>
      fixed[at] ? [[time, [...positionsM.subarray(3 * at, 3 * at + 3)]]] : [],
    ),
  );
  const strict = monitor.positions.filter(({ time, dataUntil }) => time === dataUntil);
  const fixedLive = strict.filter((one) => one.fixed);
  // Until the best mode has fixed, a lesser one has an offset of its own.
  const settled = fixedLive.find(({ mode }) => mode === bestMode)?.time ?? Infinity;
  const both = fixedLive.filter(({ time }) => time >= settled && afterwards.has(time));
  const scatterM = (positions) =>
    range(3).map((axis) => deviation(positions, (one) => toEnu(one, positions[0])[axis])!);
  const [live, batch] = [
    both.map((one) => one.position),
    both.map(({ time }) => afterwards.get(time)),
  ].map(scatterM);
  const longestWaitMin = (some: LivePosition[]) =>
    Math.round((max(pairs([...some.map(({ time }) => time), last], (a, b) => b - a)) ?? NaN) / 60);
  console.log(
    `${monitor.id}: first fix after ${((fixedLive.at(0)?.time ?? NaN) - first) / 60} min, in ${bestMode} after ${(settled - first) / 60}; ${fixedLive.length} of ${strict.length} positions fixed ` +
      `(${[...new Set(fixedLive.map(({ mode }) => mode))].map((mode) => `${mode} ${fixedLive.filter((one) => one.mode === mode).length}`).join(', ')}); ` +
      `longest wait for a fix ${longestWaitMin(fixedLive)} min, for any position ${longestWaitMin(strict)} min\n` +
      `  scatter of ${both.length} epochs, mm: live ${millimetres(live)}, --epochs ${millimetres(batch)}, ` +
      `ratio ${live.map((one, axis) => (one / batch[axis]).toFixed(2)).join(' / ')}`,
  );
}
for (const station of stations)
  for (const one of station.movements) console.log(`In the end: ${describe(station, one)}`);
for (const [view, [ms, count]] of Object.entries(cpuMs))
  console.log(`${count} ${view} windows, ${Math.round(ms / count)} ms of CPU each`);
