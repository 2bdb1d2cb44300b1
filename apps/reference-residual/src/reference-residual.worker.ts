import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  buildResidualProduct,
  encodeResidualProduct,
  estimateReferenceCoordinates,
  networkEpochs,
  referenceWindow,
} from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { unpackOrbits } from '@groundshift/orbits';
import type { SolverSettings, Solution } from '@groundshift/solutions';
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
  const built = buildResidualProduct({ session, references, orbits, settings, monitorGrids });
  const { product, solutions, warnings } = built;
  return { bytes: encodeResidualProduct(product), solutions, warnings };
}

export function estimateCoordinates({ span, settings, ...packed }: PackedReferences): Estimation {
  const references = unpackReferences(packed.references, span, []);
  const orbits = unpackOrbits(packed.orbits, span);
  return estimateReferenceCoordinates({ span, references, orbits, settings });
}
