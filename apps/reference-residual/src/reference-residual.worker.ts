import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  buildResidualProduct,
  encodeResidualProduct,
  estimateReferenceCoordinates,
  referenceWindow,
  type Solution,
  type SolverSettings,
} from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { type PackedStation, unpackOrbits, unpackStation } from '@groundshift/stations';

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

/** `span` is the session. References without a marker are left out. */
export function buildProduct(
  input: PackedReferences & { monitorGrids: SamplingGrid[] },
): BuiltProduct {
  const { span: session, settings, monitorGrids } = input;
  const window = referenceWindow(session);
  const references = input.references.flatMap((packed) =>
    packed.marker ? { ...unpackStation(packed, window), marker: packed.marker } : [],
  );
  const orbits = unpackOrbits(input.orbits, window);
  const built = buildResidualProduct({ session, references, orbits, settings, monitorGrids });
  const { product, solutions, warnings } = built;
  return { bytes: encodeResidualProduct(product), solutions, warnings };
}

export function estimateCoordinates({ span, settings, ...packed }: PackedReferences): Estimation {
  const references = packed.references.map((reference) => unpackStation(reference, span));
  const orbits = unpackOrbits(packed.orbits, span);
  return estimateReferenceCoordinates({ span, references, orbits, settings });
}
