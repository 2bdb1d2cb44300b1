import { adjust } from '../adjustment/adjustment';
import { resolveCycles } from '../adjustment/ambiguities';
import { selectArcs } from '../adjustment/arcs';
import { type Design, FREE_POSITION } from '../adjustment/design';
import { Equations } from '../adjustment/equations';
import { splitAtSlips } from '../adjustment/slips';
import { wavelengthM } from '../sky/channels';
import type { Carrier } from '../station/carrier';
import { concludeFit, type Fit, type Rejection, SINGULAR, tooLittleData } from './fit';

/** First-band single differences, corrected or not, with what is expected of their errors. */
export interface FirstBandDifferences {
  carrier: Carrier;
  /** By row, relative. Default: all alike. */
  variances?: Float64Array;
  /** The prior of the zenith delay that is estimated with the position. */
  zenithSigmaM: number;
  /** The ionosphere that may remain in a double difference. */
  ionosphereM: number;
}

/** 0.3 cycle: below a half-cycle slip, and above a minute's change of the ionosphere over 30 km. */
const SLIP_M = 0.057;
/** Multipath and antenna patterns do not quite average out over an arc. */
const ARC_BIAS_M = 0.003;

/** One batch adjustment of a position and an ambiguity per arc, with the integers validated. */
export function solveFirstBand(design: Design, differences: FirstBandDifferences): Fit | Rejection {
  const { carrier, variances, zenithSigmaM, ionosphereM } = differences;
  const tests = [{ valuesM: carrier.phaseM, thresholdM: SLIP_M }];
  const arcs = selectArcs(design.rows, [carrier], splitAtSlips(design.rows, [carrier], tests));
  const equations = new Equations(design, arcs, carrier.phaseM, variances);
  const refusal = tooLittleData(equations);
  if (refusal) return refusal;
  const priors = { ...FREE_POSITION, zenithM: zenithSigmaM };
  const float = adjust(equations, priors);
  if (!float) return SINGULAR;
  // Two signals of one band may be a quarter of a cycle apart.
  const lanes = arcs.list.map(({ channel, signals, datum }) =>
    signals[0] === arcs.list[datum].signals[0]
      ? { wavelengthM: wavelengthM(channel), offsetM: 0 }
      : undefined,
  );
  const cycles = resolveCycles(arcs, float, lanes, Math.hypot(ARC_BIAS_M, ionosphereM));
  return concludeFit(equations, priors, float, { cycles, lanes });
}
