import type { TimeSpan } from '@groundshift/geodesy';
import { resolveCycles } from '../adjustment/ambiguities';
import type { Arcs } from '../adjustment/arcs';
import { datumOffsetsM, type Integers } from '../adjustment/lanes';
import { rowWeights, type Sights } from '../adjustment/sights';
import { wavelengthM } from '../sky/channels';
import type { Carrier } from '../station/carrier';
import type { Attempt } from './attempt';
import type { Baseline } from './baseline';
import { borrowCycles } from './borrowed-integers';

/** Single differences that are not combined between bands, with what is expected of their errors. */
export interface PlainDifferences extends Pick<
  Baseline,
  'zenithM' | 'wanderM' | 'mimickingM' | 'seams' | 'blocks'
> {
  carrier: Carrier;
  /** By slot. Default: the first band's. */
  wavelengthsM?: number[];
  /** By row, relative. Default: all alike. */
  variances?: Float64Array;
  /** The ionosphere that may remain in a double difference. */
  ionosphereM: number;
  /** A solution of the same phases whose integers they may take. */
  lender?: Attempt;
}

/** 0.3 cycle: below a half-cycle slip, and above a minute's change of the ionosphere over 30 km. */
const SLIP_M = 0.057;
/** Multipath and antenna patterns do not quite average out over an arc. */
const ARC_BIAS_M = 0.003;

function lanesOf(
  arcs: Arcs,
  { phaseM, codeM }: Carrier,
  wavelengthsM: number[],
  biasM: number,
): Integers['lanes'] {
  const offsetsM = datumOffsetsM(arcs, phaseM, codeM);
  // Two signals of one band may be a quarter of a cycle apart.
  return arcs.list.map(({ slot, signals, datum }, arc) =>
    signals[0] === arcs.list[datum].signals[0]
      ? { wavelengthM: wavelengthsM[slot], offsetM: offsetsM[arc], biasM }
      : undefined,
  );
}

export function plainBaseline(
  sights: Sights,
  session: TimeSpan,
  differences: PlainDifferences,
): Baseline {
  const { carrier, variances, ionosphereM, lender, wavelengthsM: given, ...rest } = differences;
  const wavelengthsM = given ?? sights.rows.slots.map((slot) => wavelengthM(slot));
  return {
    ...rest,
    sights,
    session,
    carriers: [carrier],
    valuesM: carrier.phaseM,
    weights: rowWeights(sights, carrier, variances),
    slipTests: [{ valuesM: carrier.phaseM, thresholdM: SLIP_M, wavelengthsM }],
    resolve(float) {
      const lanes = lanesOf(
        float.normals.equations.differences.arcs,
        carrier,
        wavelengthsM,
        Math.hypot(ARC_BIAS_M, ionosphereM),
      );
      if (lender) return { ...lender.integers, lanes, cycles: borrowCycles(float, lanes, lender) };
      return resolveCycles(float, lanes);
    },
  };
}
