import type { Warning } from '@groundshift/diagnostics';
import type { Ecef, TimeSpan } from '@groundshift/geodesy';
import { reachesEnd, unpackWindow } from '@groundshift/live';
import {
  buildResidualProduct,
  encodeResidualProduct,
  estimateReferenceCoordinates,
  networkEpochs,
  raiseMask,
  referenceWindow,
} from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { unpackOrbits } from '@groundshift/orbits';
import type { Movement, SolverSettings, Solution } from '@groundshift/solutions';
import {
  type StationData,
  type PackedStation,
  unpackStation,
  unpackTags,
} from '@groundshift/stations';

export interface PackedReferences {
  span: TimeSpan;
  references: PackedStation[];
  orbits: Uint8Array[];
  settings: SolverSettings;
}

export interface BuiltProduct {
  bytes: Uint8Array;
  solutions: Record<string, Solution | undefined>;
  warnings: Warning[];
}

export type Estimation = ReturnType<typeof estimateReferenceCoordinates>;

function unpackReferences(
  references: PackedStation[],
  span: TimeSpan,
  monitorGrids: SamplingGrid[],
): StationData[] {
  const tags = references.map((reference) => unpackTags(reference, span));
  const epochs = new Set(networkEpochs(tags, span, monitorGrids));
  return references.map((reference) => unpackStation(reference, span, epochs));
}

/** `span` is the session. References without a marker are left out. */
export function buildProduct(
  input: PackedReferences & { monitorGrids: SamplingGrid[] },
): BuiltProduct {
  const { span: session, settings, monitorGrids } = input;
  const window = referenceWindow(session);
  const references = unpackReferences(input.references, window, monitorGrids).flatMap(
    ({ marker, ...reference }) => (marker ? { ...reference, marker } : []),
  );
  const orbits = unpackOrbits(input.orbits, window);
  const built = buildResidualProduct({
    session,
    references,
    orbits,
    settings,
    monitorGrids,
    releasesTracks: true,
  });
  const { product, solutions, warnings } = built;
  return { bytes: encodeResidualProduct(product), solutions, warnings };
}

export function estimateCoordinates({ span, settings, ...packed }: PackedReferences): Estimation {
  const references = unpackReferences(packed.references, span, []);
  const orbits = unpackOrbits(packed.orbits, span);
  return estimateReferenceCoordinates({ span, references, orbits, settings });
}

export interface LiveReferences extends PackedReferences {
  /** The span and the reference data before it. */
  reach: TimeSpan;
  grid?: SamplingGrid;
  referenceIntervalS: number;
  monitorGrids: SamplingGrid[];
  /** Whether to estimate the references that have no marker. */
  estimatesBlanks: boolean;
}

export interface LiveProduct {
  bytes: Uint8Array;
  /** By reference. */
  movements: Record<string, Movement[]>;
  /** The estimates that are good enough to hold. */
  markers: Record<string, Ecef>;
}

function heldEstimates({ estimates, warnings }: Estimation): Record<string, Ecef> {
  const datum = warnings.find(({ code }) => code === 'local-frame')?.station;
  const held = Object.entries(estimates).filter(
    ([id, { status }]) => status === 'fixed' || id === datum,
  );
  return Object.fromEntries(held.map(([id, { position }]) => [id, position]));
}

/**
 * A reference's new arc needs a while for its integers, and live there is no later data to give them.
 * So a rising satellite is followed from here on, and has them by the time that the monitors use it.
 */
const LIVE_REFERENCE_MASK_DEG = 7;

/** `span` is a trailing window. */
export function buildLiveProduct(input: LiveReferences): LiveProduct {
  const { span, reach, grid, settings } = input;
  const present = input.references
    .map((reference) => unpackWindow(reference, reach, grid))
    .filter((reference) => reachesEnd(reference, span, input.referenceIntervalS));
  const orbits = unpackOrbits(input.orbits, reach);
  const markers =
    input.estimatesBlanks && present.some(({ marker }) => !marker)
      ? heldEstimates(estimateReferenceCoordinates({ span, references: present, orbits, settings }))
      : {};
  const references = present.flatMap(({ marker, ...rest }) => (marker ? { ...rest, marker } : []));
  const monitorGrids = grid ? [] : input.monitorGrids;
  const elevationMaskDeg = Math.min(settings.elevationMaskDeg, LIVE_REFERENCE_MASK_DEG);
  const built = buildResidualProduct({
    session: span,
    references,
    orbits,
    settings: { ...settings, elevationMaskDeg },
    monitorGrids,
  });
  const movements = Object.entries(built.solutions).map(
    ([id, one]) => [id, one.movements ?? []] as const,
  );
  return {
    bytes: encodeResidualProduct(raiseMask(built.product, settings)),
    movements: Object.fromEntries(movements),
    markers,
  };
}
