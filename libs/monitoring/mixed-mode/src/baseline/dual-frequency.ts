import { adjust, type Estimate } from '../adjustment/adjustment';
import { resolveCycles } from '../adjustment/ambiguities';
import { type Arcs, selectArcs } from '../adjustment/arcs';
import { type Design, FREE_POSITION } from '../adjustment/design';
import { Equations } from '../adjustment/equations';
import { splitAtSlips } from '../adjustment/slips';
import { type BandPair, combine, ionosphereFreeFactor } from './band-pair';
import {
  concludeFit,
  type Fit,
  type Integers,
  type Rejection,
  SINGULAR,
  tooLittleData,
} from './fit';
import { type Separation, zenithSigmaFromDistanceM, zenithSigmaFromHeightM } from './separation';
import { resolveWideLane } from './wide-lane';

/** A dual-frequency baseline with the integers of both bands, each less its datum's. */
export interface DualFit extends Fit {
  bands: BandPair;
  /** Zero for rows that are unused or were outliers. */
  weights: Float64Array;
  secondCycles: Float64Array;
}

/**
 * Slips of (1, 1), (3, 4) or (7, 9) cycles hardly show in the ionosphere-free phase, and the first band
 * alone takes a plasma bubble for a slip. With this share of the ionosphere left in, they are all 13 cm or more.
 */
const SLIP_TEST_IONOSPHERE_SHARE = 0.3;
const BLENDED_SLIP_M = 0.075;
const IONOSPHERE_FREE_SLIP_M = 0.11;
/** The combination triples a first-band arc's bias, and broadcast orbits add about a metre in 25,000 km. */
const ARC_BIAS_M = 0.005;
const ORBIT_BIAS_PER_M = 3e-8;
/** The ionosphere-free phase can bear a looser zenith delay than the weather usually calls for. */
const ZENITH_LOOSENESS = 2;
/** How well a reference's coordinates usually hold. */
const HELD_POSITION = { horizontalM: 0.01, verticalM: 0.025, motionM: 0.01 };
/** χ² of three degrees of freedom passes this once in a hundred times. */
const HELD_POSITION_LIMIT = 11.3;

function agreesWithHeldPosition({ free: { mean, covariance } }: Estimate): boolean {
  const { horizontalM, verticalM } = HELD_POSITION;
  const misfit = [horizontalM, horizontalM, verticalM].reduce(
    (sum, sigmaM, axis) =>
      sum + mean[axis] ** 2 / (sigmaM ** 2 + covariance[axis * mean.length + axis]),
    0,
  );
  return misfit <= HELD_POSITION_LIMIT;
}

/** With the wide lane known, the ionosphere-free ambiguity is `λ_narrow · N₁` plus a known part. */
function resolveNarrowLane(
  arcs: Arcs,
  float: Estimate,
  { wavelengths }: BandPair,
  { wideCycles, lengthM }: { wideCycles: Float64Array; lengthM: number },
): Integers {
  const lanes = arcs.list.map(({ channel }, arc) => {
    if (Number.isNaN(wideCycles[arc])) return undefined;
    const { firstM, secondM } = wavelengths[channel];
    return {
      wavelengthM: (firstM * secondM) / (firstM + secondM),
      offsetM: ionosphereFreeFactor(wavelengths[channel]) * secondM * wideCycles[arc],
    };
  });
  const biasM = Math.hypot(ARC_BIAS_M, ORBIT_BIAS_PER_M * lengthM);
  return { lanes, cycles: resolveCycles(arcs, float, lanes, biasM) };
}

/** Solves a baseline freely from the ionosphere-free phase: wide lane first, then narrow lane. */
export function solveDualFrequency(
  design: Design,
  bands: BandPair,
  { separation, held }: { separation: Separation; held: boolean },
): DualFit | Rejection {
  const { rows } = design;
  const { first, second, wavelengths } = bands;
  const keeping = (share: number): Float64Array => {
    const factors = wavelengths.map((pair) => (1 - share) * ionosphereFreeFactor(pair));
    return combine(rows, [first.phaseM, second.phaseM], factors);
  };
  const phaseM = keeping(0);
  const tests = [
    { valuesM: keeping(SLIP_TEST_IONOSPHERE_SHARE), thresholdM: BLENDED_SLIP_M },
    { valuesM: phaseM, thresholdM: IONOSPHERE_FREE_SLIP_M },
  ];
  const arcOfRow = splitAtSlips(rows, [first, second], tests);
  const arcs = selectArcs(rows, [first, second], arcOfRow);
  const equations = new Equations(design, arcs, phaseM);
  const refusal = tooLittleData(equations);
  if (refusal) return refusal;
  const weatherM = Math.hypot(
    zenithSigmaFromDistanceM(separation),
    zenithSigmaFromHeightM(separation),
  );
  const priors = {
    ...FREE_POSITION,
    zenithM: ZENITH_LOOSENESS * weatherM,
  };
  const float = adjust(equations, priors);
  if (!float) return SINGULAR;

  // Held coordinates help to fix the integers, unless the data says that they no longer hold.
  const helped =
    held && agreesWithHeldPosition(float)
      ? (adjust(equations, { ...priors, ...HELD_POSITION }, { noise: float.noise }) ?? float)
      : float;
  const lengthM = separation.distanceM;
  const wideCycles = resolveWideLane(equations, helped, bands, lengthM);
  const integers = resolveNarrowLane(arcs, helped, bands, { wideCycles, lengthM });
  return {
    ...concludeFit(equations, priors, float, integers),
    bands,
    weights: equations.weights,
    secondCycles: integers.cycles.map((cycles, arc) => cycles - wideCycles[arc]),
  };
}
