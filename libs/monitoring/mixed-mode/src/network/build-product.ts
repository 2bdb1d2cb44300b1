import type { Warning } from '@groundshift/diagnostics';
import { distanceM, type TimeSpan } from '@groundshift/geodesy';
import { type SamplingGrid, samplingGrid, sliceObservations } from '@groundshift/observations';
import { type OrbitData, sliceOrbitData } from '@groundshift/orbits';
import type { ReferenceData } from '@groundshift/stations';
import { sum } from 'd3-array';
import type { Solution, SolverSettings } from '@groundshift/solutions';
import { SHORTEST_MEASURING_BASELINE_M } from '../baseline/own-ionosphere';
import { rejected } from '../baseline/to-solution';
import { allowedReferences } from '../interpolation/reference-choice';
import { referenceWindow } from '../sky/epochs';
import { cropLayout, indexRows, type RowRange, rowsWithin } from '../sky/rows';
import { cropCarrier } from '../station/carrier';
import { receive } from '../station/reception';
import { type Base, reduceStation } from '../station/reduce';
import { networkResiduals } from './network-residuals';
import { networkSky } from './network-sky';
import { NO_ORBITS } from './orbit-warnings';
import type { NetworkReference, ResidualProduct } from './product';
import { solveReferenceNetwork } from './reference-network';
import { rootMeanSquare } from './residuals';
import { assignRoles } from './roles';
import { screenReferences } from './screen-references';

export interface ProductInput {
  session: TimeSpan;
  /** In the table's order, with their observations over `referenceWindow(session)`. */
  references: ReferenceData[];
  orbits: OrbitData;
  settings: SolverSettings;
  monitorGrids: SamplingGrid[];
  /** Whether the references' tracks may be taken away once they are read, which saves their memory. */
  releasesTracks?: boolean;
}

export interface ProductResult {
  product: ResidualProduct;
  /** Each reference's own `dual` solution. */
  solutions: Record<string, Solution>;
  warnings: Warning[];
}

const NO_REFERENCE_DATA: Warning = {
  code: 'no-reference-data',
  message:
    "no reference has first-band phases of the chosen systems in the session; supply the references' observations",
  leftOut: true,
};

function cropBase({ id, marker, phaseCentre, first, others }: Base, range: RowRange): Base {
  const cropped = Object.entries(others).map(
    ([band, one]) => [band, cropCarrier(one, range)] as const,
  );
  return {
    id,
    marker,
    phaseCentre,
    first: cropCarrier(first, range),
    others: Object.fromEntries(cropped),
  };
}

function ionospherePerM(hub: Base, references: NetworkReference[]): number | undefined {
  const lengthM = ({ marker }: NetworkReference): number => distanceM(marker, hub.marker);
  const long = references.filter((one) => lengthM(one) >= SHORTEST_MEASURING_BASELINE_M);
  if (long.length === 0) return undefined;
  return sum(long, ({ ionosphereM }) => rootMeanSquare(ionosphereM)) / sum(long, lengthM);
}

function unsolvable({ session, settings }: ProductInput, obstacle: Warning): ProductResult {
  const layout = { centre: [0, 0, 0] as const, epochs: [], passes: [] };
  const orbits = { ephemerides: [], precise: [] };
  return {
    product: { session, settings, layout, orbits, references: [], obstacle },
    solutions: {},
    warnings: [obstacle],
  };
}

/** Solves the reference baselines of one session, and keeps what its monitors need. */
export function buildResidualProduct(input: ProductInput): ProductResult {
  const allowed = allowedReferences(input.references, input.settings);
  const { usable, causes, warnings, remarks } = screenReferences(allowed, input);
  const isServed = usable.some(
    ({ observations }) => sliceObservations(observations, input.session).epochS.length > 0,
  );
  const cause = isServed ? undefined : warnings.find(({ leftOut }) => leftOut);
  const result = cause
    ? { ...unsolvable(input, { code: cause.code, message: cause.message }), warnings: [] }
    : solveReferences(input, usable);
  for (const [id, message] of causes) result.solutions[id] = rejected('dual', message);
  const moved = result.warnings.filter(({ code }) => code === 'reference-moved');
  const unsaid = remarks.filter(({ station }) => !moved.some((one) => one.station === station));
  return { ...result, warnings: [...warnings, ...unsaid, ...result.warnings] };
}

function solveReferences(input: ProductInput, given: ReferenceData[]): ProductResult {
  const { session, settings } = input;
  const inSession = given.map(({ observations }) => sliceObservations(observations, session));
  if (inSession.every(({ epochS }) => epochS.length === 0))
    return unsolvable(input, NO_REFERENCE_DATA);
  const markers = given.map(({ marker }) => marker);
  const window = referenceWindow(session);
  const { sky, orbits, warnings } = networkSky({ ...input, references: given, markers, window });
  const range = rowsWithin(sky, session);
  if (range.first === range.end) {
    const tracksSystem = inSession.some(({ tracks }) =>
      tracks.some(({ satellite }) => settings.systems.some((system) => system === satellite[0])),
    );
    return unsolvable(input, tracksSystem ? NO_ORBITS : NO_REFERENCE_DATA);
  }

  const received = given.map(({ observations, ...rest }) => ({
    ...rest,
    reception: receive(sky, observations),
  }));
  if (input.releasesTracks) {
    for (const one of [...given.map(({ observations }) => observations), ...inSession])
      one.tracks = [];
  }
  const roles = assignRoles(received, range);
  if (!roles.master) return unsolvable(input, NO_REFERENCE_DATA);
  const network =
    roles.hubs.length > 0
      ? solveReferenceNetwork(sky, session, roles.dualFrequency, roles.hubs)
      : undefined;
  const layout = cropLayout(sky, session);
  const residuals = network && networkResiduals(network, { sky, session, rows: indexRows(layout) });
  const master = network?.references.find(({ id }) => id === roles.master?.id) ?? roles.master;
  const reduced =
    network?.hub.id === master.id ? network.hub : reduceStation(sky, master, master.marker);
  const product: ResidualProduct = {
    session,
    settings,
    layout,
    orbits: sliceOrbitData(orbits, session),
    master: {
      ...cropBase({ ...reduced, others: {} }, range),
      grid: samplingGrid(inSession[received.indexOf(roles.master)]),
    },
    hub: network && cropBase(network.hub, range),
    patchedHub: residuals?.patchedHub,
    references: residuals?.references ?? [],
    ionospherePerM: network && residuals && ionospherePerM(network.hub, residuals.references),
  };
  return {
    product,
    solutions: Object.fromEntries(network?.solutions ?? []),
    warnings: [warnings, roles.warnings, network?.warnings ?? [], residuals?.warnings ?? []].flat(),
  };
}
