import { chiSquare } from '@groundshift/estimation';
import type { TimeSpan } from '@groundshift/geodesy';
import { sum } from 'd3-array';
import type { Estimate } from '../adjustment/adjustment';
import { LEAST_EVIDENCE, resolveCycles } from '../adjustment/ambiguities';
import { aboutZero } from '../adjustment/blocks';
import { datumOffsetsM, type Integers } from '../adjustment/lanes';
import { rowWeights, type Sights } from '../adjustment/sights';
import type { Lead } from '../movement/search';
import type { Attempt } from './attempt';
import { type BandPair, combine, ionosphereFreeFactor } from './band-pair';
import type { Baseline, Rejection } from './baseline';
import { type Fit, solveBaseline } from './fit';
import type { BandWeighting } from './ionosphere-weighting';
import { type Separation, zenithSigmaFromDistanceM, zenithSigmaFromHeightM } from './separation';
import { plainBaseline } from './single-frequency';
import { stackBands } from './stacked-bands';
import { type HiddenErrors, wanderM } from './uncertainty';
import { resolveWideLane, type WideLane } from './wide-lane';

/** A dual-frequency baseline, with the integers of both bands. */
export interface DualFit extends Fit {
  bands: BandPair;
  /** Each row's phases less their whole cycles, up to the clocks. NaN where those are not validated. */
  unambiguousM: () => [Float64Array, Float64Array];
}

export interface DualRequest {
  session: TimeSpan;
  separation: Separation;
  weighting: BandWeighting;
  /** Whether the rover was reduced at coordinates that usually hold. */
  held: boolean;
  mimickingM: number;
  lead?: Lead;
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
/** A bird or snow on an antenna delays its two bands differently, and their combination adds that up. */
const COMBINED_MAGNIFICATION = 1.5;
/** The mean of the ionosphere in the two bands, in units of the first's. */
const STACKED_IONOSPHERE = 1.35;
/** With a smaller share of the weight fixed, a baseline is worth another try. */
const NEARLY_ALL = 0.95;
/** How well a reference's coordinates usually hold. */
const HELD_POSITION = aboutZero([0.01, 0.01, 0.025]);
/** χ² of three degrees of freedom passes this once in a hundred times. */
const HELD_POSITION_LIMIT = 11.3;

function agreesWithHeldPosition({ solved }: Estimate): boolean {
  const { mean, covariance } = solved.marginal([0, 1, 2]);
  const both = covariance.map((valueM2, at) => valueM2 + HELD_POSITION.covariance[at]);
  return chiSquare({ mean, covariance: both }) <= HELD_POSITION_LIMIT;
}

/** What a dual-frequency position keeps of the atmosphere. */
export function dualFrequencyErrors({
  separation,
  weighting,
}: Pick<DualRequest, 'separation' | 'weighting'>): HiddenErrors {
  const { removedShare, hiddenM } = weighting;
  const kept = removedShare === undefined ? STACKED_IONOSPHERE : 1 - removedShare;
  return {
    separation,
    ionosphereM: kept * hiddenM,
    stretchedM: separation.distanceM,
    followsWeather: removedShare !== undefined,
  };
}

/** `(1 + k) · first − k · second`, with each arc's integers of both bands. */
interface LaneIntegers extends Integers {
  wideCycles: Float64Array;
}

/** With the wide lane known, a combination's ambiguity is `λ_narrow · N₁` plus a known part. */
function resolveNarrowLane(
  float: Estimate,
  { wavelengths, first }: BandPair,
  combination: { factors: number[]; valuesM: Float64Array; biasM: number },
  { cycles: wideCycles, evidence, geometryFree }: WideLane,
): LaneIntegers {
  const { arcs } = float.normals.equations.differences;
  const offsetsM = datumOffsetsM(arcs, combination.valuesM, first.codeM);
  const lanes = arcs.list.map(({ slot }, arc) => {
    if (Number.isNaN(wideCycles[arc])) return undefined;
    const { firstM, secondM } = wavelengths[slot];
    const factor = combination.factors[slot];
    return {
      wavelengthM: firstM + factor * (firstM - secondM),
      offsetM: factor * secondM * wideCycles[arc] + offsetsM[arc],
      biasM: combination.biasM,
      hint: geometryFree[arc],
    };
  });
  return {
    ...resolveCycles(float, lanes, LEAST_EVIDENCE - evidence),
    wideCycles,
  };
}

function combinedBaseline(
  sights: Sights,
  bands: BandPair,
  request: DualRequest,
  removedShare: number,
): Baseline {
  const { session, separation, weighting, held } = request;
  const { first, second, wavelengths } = bands;
  const factorsFor = (share: number): number[] =>
    wavelengths.map((pair) => share * ionosphereFreeFactor(pair));
  const removing = (share: number): Float64Array =>
    combine(sights.rows, [first.phaseM, second.phaseM], factorsFor(share));
  const freeM = removing(1);
  const valuesM = removedShare === 1 ? freeM : removing(removedShare);
  const lengthM = separation.distanceM;
  const biasM = Math.hypot(
    ARC_BIAS_M,
    ORBIT_BIAS_PER_M * lengthM,
    (1 - removedShare) * weighting.arcM,
  );
  const weatherM = Math.hypot(
    zenithSigmaFromDistanceM(separation),
    zenithSigmaFromHeightM(separation),
  );
  return {
    sights,
    session,
    carriers: [first, second],
    valuesM,
    weights: rowWeights(sights, first),
    slipTests: [
      { valuesM: removing(1 - SLIP_TEST_IONOSPHERE_SHARE), thresholdM: BLENDED_SLIP_M },
      { valuesM: freeM, thresholdM: IONOSPHERE_FREE_SLIP_M },
    ],
    magnification: COMBINED_MAGNIFICATION,
    zenithM: ZENITH_LOOSENESS * weatherM,
    wanderM: wanderM(dualFrequencyErrors(request)),
    mimickingM: request.mimickingM,
    resolve(float, knowing) {
      const combination = { factors: factorsFor(removedShare), valuesM, biasM };
      const from = (start: Estimate): LaneIntegers =>
        resolveNarrowLane(start, bands, combination, resolveWideLane(start, bands, lengthM));
      const { arcWeights } = float.normals.equations;
      const shareOf = ({ cycles }: Integers): number =>
        sum(arcWeights, (weight, arc) => (Number.isNaN(cycles[arc]) ? 0 : weight)) /
        sum(arcWeights);
      // Held coordinates may be wrong, so they are asked for help only where the data alone fails.
      const free = from(float);
      if (!held || shareOf(free) >= NEARLY_ALL || !agreesWithHeldPosition(float)) return free;
      const helped = from(knowing(HELD_POSITION));
      return shareOf(helped) > shareOf(free) ? helped : free;
    },
  };
}

/** A column of phases less, for each arc, a length and its frequency bias. */
function lessByArc(
  { arcs, best }: Attempt,
  phaseM: Float64Array,
  lengthM: (arc: number) => number,
): Float64Array {
  const { normals, solved } = best;
  const lengthsM = normals
    .arcLevelsM(solved)
    .map((levelM, arc) => levelM - solved.ambiguitiesM[arc] + lengthM(arc));
  const { weights } = normals.equations;
  const restM = new Float64Array(phaseM.length);
  for (let row = 0; row < restM.length; row++) {
    restM[row] = weights[row] === 0 ? NaN : phaseM[row] - lengthsM[arcs.ofRow[row]];
  }
  return restM;
}

function solveCombined(
  sights: Sights,
  bands: BandPair,
  request: DualRequest,
  removedShare: number,
): DualFit | Rejection {
  const fit = solveBaseline(combinedBaseline(sights, bands, request, removedShare), request.lead);
  if (fit.status === 'rejected') return fit;
  const { attempt } = fit;
  const { cycles, wideCycles } = attempt.integers as LaneIntegers;
  const wavelengthsOf = (arc: number): BandPair['wavelengths'][number] =>
    bands.wavelengths[attempt.arcs.list[arc].slot];
  return {
    ...fit,
    bands,
    unambiguousM: () => [
      lessByArc(attempt, bands.first.phaseM, (arc) => wavelengthsOf(arc).firstM * cycles[arc]),
      lessByArc(
        attempt,
        bands.second.phaseM,
        (arc) => wavelengthsOf(arc).secondM * (cycles[arc] - wideCycles[arc]),
      ),
    ],
  };
}

function solveStacked(sights: Sights, bands: BandPair, request: DualRequest): DualFit | Rejection {
  const { session, separation, weighting, lead } = request;
  const { sights: both, carrier, wavelengthsM, rowsOf } = stackBands(sights, bands);
  const baseline = plainBaseline(both, session, {
    carrier,
    wavelengthsM,
    zenithM: zenithSigmaFromHeightM(separation),
    wanderM: wanderM(dualFrequencyErrors(request)),
    mimickingM: request.mimickingM,
    ionosphereM: STACKED_IONOSPHERE * weighting.arcM,
  });
  const fit = solveBaseline(baseline, lead);
  if (fit.status === 'rejected') return fit;
  const { attempt } = fit;
  const unambiguousM = (): [Float64Array, Float64Array] => {
    const lengthM = (arc: number): number =>
      wavelengthsM[attempt.arcs.list[arc].slot] * attempt.integers.cycles[arc];
    const phaseM = lessByArc(attempt, carrier.phaseM, lengthM);
    const [firstM, secondM] = rowsOf.map((rowOf) => Float64Array.from(rowOf, (row) => phaseM[row]));
    return [firstM, secondM];
  };
  return { ...fit, bands, unambiguousM };
}

/** Solves a baseline freely from two bands: side by side, or combined, wide lane first and then narrow lane. */
export function solveDualFrequency(
  sights: Sights,
  bands: BandPair,
  request: DualRequest,
): DualFit | Rejection {
  const { removedShare } = request.weighting;
  return removedShare === undefined
    ? solveStacked(sights, bands, request)
    : solveCombined(sights, bands, request, removedShare);
}
