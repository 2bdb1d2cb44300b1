import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type AntennaCalibration, findCalibration } from '@groundshift/antennas';
import { readInput } from '@groundshift/formats';
import { DAY_S, type Ecef, spanAround, type TimeSpan, toEnu } from '@groundshift/geodesy';
import {
  buildResidualProduct,
  decodeResidualProduct,
  encodeResidualProduct,
  estimateReferenceCoordinates,
  joinSessions,
  needsSurroundings,
  openSession,
  referenceWindow,
  solveMonitor,
  withAid,
} from '@groundshift/mixed-mode';
import {
  mergeObservations,
  type ObservationPiece,
  samplingGrid,
  sliceObservations,
} from '@groundshift/observations';
import { mergeOrbitData, type OrbitData } from '@groundshift/orbits';
import { type ScenarioInput, Simulation } from '@groundshift/simulation';
import {
  DEFAULT_SOLVER_SETTINGS,
  type SolverSettings,
  surroundingsOf,
  type Mode,
  type Solution,
} from '@groundshift/solutions';
import {
  type ReferenceData,
  type StationData,
  readStationTable,
  type Station,
} from '@groundshift/stations';
import { sharedData } from '@groundshift/testing';

/** Real or simulated data, handed to the solver without the services. */
export interface Network {
  stations: Station[];
  data(id: string, span: TimeSpan): StationData;
  orbits(span: TimeSpan): OrbitData;
  sessions(lengthS: number): TimeSpan[];
}

export async function readFile(path: string) {
  const pieces: ObservationPiece[] = [];
  const orbits: OrbitData[] = [];
  const calibrations: AntennaCalibration[] = [];
  for await (const item of readInput({ name: basename(path), chunks: createReadStream(path) })) {
    if (item.type === 'observations') pieces.push(item.piece);
    if (item.type === 'orbits') orbits.push(item.orbits);
    if (item.type === 'antennas') calibrations.push(...item.calibrations);
  }
  return { path, pieces, orbits: mergeOrbitData(orbits), calibrations };
}

function stationData(station: Station, pieces: ObservationPiece[], antennas: AntennaCalibration[]) {
  return {
    id: station.id,
    marker: station.position,
    equipment: pieces.map(({ header, observations }) => ({
      from: Math.round(observations.origin + observations.epochS[0]),
      eccentricityM: header.eccentricityM ?? ([0, 0, 0] as const),
      calibration: findCalibration(antennas, header.antennaType).calibration,
    })),
    observations: mergeObservations(pieces.map(({ observations }) => observations)),
  };
}

/** A folder of `../shared/data/networks`, whose files are named for their stations. */
export async function realNetwork(name: string, antex?: string): Promise<Network> {
  const folder = sharedData('networks', name);
  const files = await Promise.all(readdirSync(folder).map((file) => readFile(join(folder, file))));
  const antennas = antex
    ? (await readFile(sharedData('formats', 'antex', antex))).calibrations
    : [];
  const { stations } = readStationTable(readFileSync(join(folder, 'stations.csv')), 'stations.csv');
  const whole = stations.map((station) => {
    const own = files.filter(({ path }) =>
      basename(path).toUpperCase().startsWith(station.id.toUpperCase()),
    );
    return stationData(
      station,
      own.flatMap(({ pieces }) => pieces),
      antennas,
    );
  });
  const { origin, epochS } = whole.at(-1)!.observations;
  return {
    stations,
    data: (id, span) => {
      const station = whole.find((one) => one.id === id)!;
      return { ...station, observations: sliceObservations(station.observations, span) };
    },
    orbits: () => mergeOrbitData(files.map(({ orbits }) => orbits)),
    sessions: (lengthS) => {
      const starts = [...epochS].map(
        (tagS) => spanAround(Math.round(origin + tagS), lengthS).start,
      );
      return [...new Set(starts)].map((start) => spanAround(start, lengthS));
    },
  };
}

export function simulatedNetwork(scenario: ScenarioInput): Network & { simulation: Simulation } {
  const simulation = new Simulation(scenario);
  const { stations, calibrations } = simulation;
  return {
    simulation,
    stations,
    data: (id, span) =>
      stationData(
        stations.find((one) => one.id === id)!,
        simulation.pieces(id, span),
        calibrations,
      ),
    orbits: (span) => simulation.broadcastOrbits(span),
    sessions: (lengthS) => simulation.sessions(lengthS),
  };
}

/** The product goes through its stored form, as it does between the services. */
export function solveSession(
  network: Network,
  span: TimeSpan,
  changes: Partial<SolverSettings> = {},
) {
  const window = referenceWindow(span);
  const withRole = (role: string, over: TimeSpan) =>
    network.stations.filter((one) => one.role === role).map(({ id }) => network.data(id, over));
  const monitors = withRole('monitor', span);
  const { product, solutions, warnings } = buildResidualProduct({
    session: span,
    references: withRole('reference', window) as ReferenceData[],
    orbits: network.orbits(window),
    settings: { ...DEFAULT_SOLVER_SETTINGS, ...changes },
    monitorGrids: monitors.flatMap(({ observations }) => samplingGrid(observations) ?? []),
  });
  const session = openSession(decodeResidualProduct(encodeResidualProduct(product)));
  const results = Object.fromEntries(monitors.map((one) => [one.id, solveMonitor(session, one)]));
  const solution = (id: string, mode: Mode) =>
    results[id].solutions.find((one) => one.mode === mode)!;
  return { span, built: product, session, references: solutions, warnings, results, solution };
}

/** All the sessions of one length, each with the help of those around it where it needs that. */
export function solveSessions(
  network: Network,
  lengthS: number,
  changes: Partial<SolverSettings> = {},
) {
  const all = network.sessions(lengthS).map((span) => solveSession(network, span, changes));
  return all.map((own) => {
    const wide = surroundingsOf(own.span);
    const around = all.filter(
      (one) => one !== own && one.span.start >= wide.start && one.span.end <= wide.end,
    );
    const joined = () =>
      joinSessions(
        own.session,
        around.map(({ session }) => session),
      );
    const aided = Object.keys(own.results).filter((id) =>
      needsSurroundings(own.results[id], lengthS),
    );
    const results = { ...own.results };
    for (const id of aided)
      results[id] = withAid(results[id], solveMonitor(joined(), network.data(id, wide)));
    const solution = (id: string, mode: Mode) =>
      results[id].solutions.find((one) => one.mode === mode)!;
    return { ...own, results, solution, wide, joined, alone: own.results };
  });
}

/** East, north and up; NaN for a rejected solution. */
export function errorMm({ position }: Pick<Solution, 'position'>, truth: Ecef) {
  return toEnu(position ?? [NaN, NaN, NaN], truth).map((valueM) => 1000 * valueM);
}

export function expectedPosition(id: string): Ecef {
  const lines = readFileSync(sharedData('expected.csv'), 'utf8').split('\n');
  const [x, y, z] = lines
    .find((line) => line.includes(`,${id},`))!
    .split(',')
    .slice(2)
    .map(Number);
  return [x, y, z];
}

/** The network with some references' coordinates forgotten, and estimated from its first day. */
export function withEstimatedReferences(given: Network, blank: string[]) {
  const [span] = given.sessions(DAY_S);
  const references = given.stations
    .filter(({ role }) => role === 'reference')
    .map(({ id }) => ({
      ...given.data(id, span),
      ...(blank.includes(id) && { marker: undefined }),
    }));
  const settings = DEFAULT_SOLVER_SETTINGS;
  const result = estimateReferenceCoordinates({
    span,
    references,
    orbits: given.orbits(span),
    settings,
  });
  const network = changeStations(given, (station) =>
    blank.includes(station.id)
      ? {
          ...station,
          marker: result.estimates[station.id].position,
          markerSigmaM: result.estimates[station.id].sigmaM,
        }
      : station,
  );
  return { ...result, network };
}

export function changeStations<N extends Network>(
  network: N,
  change: (station: StationData) => StationData,
): N {
  return { ...network, data: (id: string, span: TimeSpan) => change(network.data(id, span)) };
}
