import { HOUR_S } from '@groundshift/geodesy';
import { mean, rollup, sum } from 'd3-array';
import { QUANTITIES } from '@groundshift/kernels';
import { adjustFloat, type Estimate } from '../adjustment/adjustment';
import { resolveCycles } from '../adjustment/ambiguities';
import type { Arc } from '../adjustment/arcs';
import { aboutZero, frequencyBiasBlocks, shiftBlock } from '../adjustment/blocks';
import { type Differences, levelDifferences } from '../adjustment/equations';
import { datumOffsetsM, type Lane } from '../adjustment/lanes';
import { sigmasOf } from '../movement/motion';
import type { Slot } from '../sky/rows';
import { subtractRows } from '../station/carrier';
import { type BandPair, combine, ionosphereFreeFactor, type Wavelengths } from './band-pair';

/** What stays of a code's multipath and receiver bias in the mean over an arc. */
const CODE_BIAS_M = 0.07;
/** Receivers' GLONASS codes differ by about this for each frequency number. */
const CODE_BIAS_PER_NUMBER_M = 0.2;
/** What is left of that beyond a straight line. */
const GLONASS_CODE_BIAS_M = 0.35;
/** The narrow-lane code's noise in the mean over an hour. */
const HOURLY_CODE_NOISE_M = 0.07;
/** An arc's mean ionosphere is unknown until it is fixed, but is seldom more times its variation. */
const IONOSPHERE_MEAN_PER_VARIATION = 4;
/** The first band's ionosphere for each metre of geometry-free phase, and the wide lane's for each of the first band's. */
const IONOSPHERE_PER_GEOMETRY_FREE = 1.55;
const WIDE_LANE_IONOSPHERE = 1.28;
/** Even a still ionosphere has this gradient. */
const LEAST_IONOSPHERE_PER_M = 0.8e-6;
/** Multipath and antenna patterns, which the wide lane magnifies sixfold. */
const PHASE_BIAS_M = 0.015;
/** A signal whose arcs lie further than this from any quarter of a cycle is left float. */
const QUARTER_TOLERANCE_CYCLES = 0.09;

function wideLaneM({ firstM, secondM }: Wavelengths): number {
  return (firstM * secondM) / (secondM - firstM);
}

/** The first band's phase less the second's, which holds no geometry, but only ambiguities and the ionosphere. */
interface GeometryFree {
  /** Each arc's mean. It counts from zero and not from its datum, whose cycles do not cancel in GLONASS. */
  levelsM: Float64Array;
  /** The first band's ionosphere that may be left in such a mean. */
  ionosphereM: number;
}

function levelsOf({ normals, solved }: Estimate): Float64Array {
  const { offsetsM, arcs } = normals.equations.differences;
  return solved.ambiguitiesM.map(
    (valueM, arc) => valueM + offsetsM[arc] - offsetsM[arcs.list[arc].datum],
  );
}

function measureGeometryFree(
  differences: Differences,
  { first, second }: BandPair,
  lengthM: number,
): GeometryFree | undefined {
  const valuesM = subtractRows(first.phaseM, second.phaseM);
  const levelled = adjustFloat(levelDifferences({ ...differences, valuesM }), [], 0);
  if (!levelled) return undefined;
  const { list } = differences.arcs;
  const variationM = IONOSPHERE_PER_GEOMETRY_FREE * Math.sqrt(levelled.noise.rowM2);
  return {
    levelsM: levelsOf(levelled).map(
      (levelM, arc) => levelM + valuesM[list[list[arc].datum].firstRow],
    ),
    ionosphereM: Math.max(
      IONOSPHERE_MEAN_PER_VARIATION * variationM,
      LEAST_IONOSPHERE_PER_M * lengthM,
    ),
  };
}

/**
 * With the wide lane known, the geometry-free level is `(λ₁ − λ₂) · N₁ + λ₂ · N_wide` and the ionosphere.
 * Where that is small, it pins down what a short session's geometry cannot.
 */
function firstCyclesOf(
  list: Arc[],
  { wavelengths }: BandPair,
  { levelsM, ionosphereM }: GeometryFree,
  wideCycles: Float64Array,
): Lane['hint'][] {
  return list.map(({ slot }, arc) => {
    const { firstM, secondM } = wavelengths[slot];
    const apartM = secondM - firstM;
    return {
      cycles: (secondM * wideCycles[arc] - levelsM[arc]) / apartM,
      sigma: ionosphereM / ionosphereFreeFactor(wavelengths[slot]) / apartM,
    };
  });
}

/**
 * The wide-lane phase less a share of the narrow-lane code and the rest of the float geometry. With
 * all of the code it is the Melbourne-Wübbena combination, which is free of the ionosphere but noisy;
 * with none it is the bare phase, which is quiet but carries the ionosphere.
 */
function blendedWideLaneM(
  { normals, solved }: Estimate,
  { first, second, wavelengths }: BandPair,
  codeSharesBySlot: number[],
): Float64Array {
  const { sights, cells } = normals.equations.differences;
  const { rows, partials } = sights;
  const quantitiesM = normals.model.quantitiesM(solved.parameters);
  const wide = wavelengths.map(({ firstM, secondM }) => firstM / (secondM - firstM));
  const narrow = wavelengths.map(({ firstM, secondM }) => -firstM / (secondM + firstM));
  const valuesM = combine(rows, [first.phaseM, second.phaseM], wide);
  const codesM = combine(rows, [first.codeM, second.codeM], narrow);
  cells.forEach(({ firstGroup, endGroup }, cell) => {
    for (let row = rows.groupStart[firstGroup]; row < rows.groupStart[endGroup]; row++) {
      let geometryM = 0;
      for (let k = 0; k < QUANTITIES; k++) {
        geometryM += partials[row * QUANTITIES + k] * quantitiesM[cell * QUANTITIES + k];
      }
      const codeShare = codeSharesBySlot[rows.slotOfRow[row]];
      valuesM[row] -= codeShare * codesM[row] + (1 - codeShare) * geometryM;
    }
  });
  return valuesM;
}

/**
 * The fraction of a cycle by which each arc's second-band signal is shifted from its datum's: L2C is
 * a quarter cycle from L2P(Y) unless the file has aligned them. NaN where that stays unclear.
 */
function signalShiftsCycles(list: Arc[], floatCycles: Float64Array): number[] {
  const classOf = ({ datum, signals }: Arc): string => `${datum} ${signals.join()}`;
  const meanTurns = (arcs: number[]): number => {
    const along = (part: (angle: number) => number): number =>
      sum(arcs, (arc) => list[arc].rows * part(2 * Math.PI * floatCycles[arc]));
    return Math.atan2(along(Math.sin), along(Math.cos)) / (2 * Math.PI);
  };
  const means = rollup(list.keys(), meanTurns, (arc) => classOf(list[arc]));
  return list.map((arc) => {
    const datum = list[arc.datum];
    if (arc.signals[0] !== datum.signals[0]) return NaN;
    const turns = (means.get(classOf(arc)) ?? NaN) - (means.get(classOf(datum)) ?? NaN);
    const shift = Math.round(4 * turns) / 4;
    return Math.abs(turns - shift) <= QUARTER_TOLERANCE_CYCLES ? shift : NaN;
  });
}

export interface WideLane {
  /** Each arc's `N₁ − N₂`, with any shift between signals; NaN where it is not validated. */
  cycles: Float64Array;
  evidence: number;
  /** What the geometry-free phase then says of each arc's `N₁`. */
  geometryFree: Lane['hint'][];
}

/** `float` is the baseline's float solution. */
export function resolveWideLane(float: Estimate, bands: BandPair, lengthM: number): WideLane {
  const { equations } = float.normals;
  const differences = { ...equations.differences, weights: equations.weights };
  const { arcs } = differences;
  const none = {
    cycles: new Float64Array(arcs.list.length).fill(NaN),
    evidence: 0,
    geometryFree: [],
  };
  const free = measureGeometryFree(differences, bands, lengthM);
  if (!free) return none;
  const bareBiasM = Math.hypot(PHASE_BIAS_M, WIDE_LANE_IONOSPHERE * free.ionosphereM);
  const arcHours = (mean(arcs.list, ({ rows }) => rows * arcs.intervalS) ?? 0) / HOUR_S;
  const { slots, slotOfRow } = differences.sights.rows;
  const codeBiasOf = ({ frequencyNumber }: Slot): number =>
    frequencyNumber === undefined ? CODE_BIAS_M : GLONASS_CODE_BIAS_M;
  const shareOf = (biasM: number): number =>
    1 / (1 + (biasM ** 2 + HOURLY_CODE_NOISE_M ** 2 / arcHours) / bareBiasM ** 2);
  const codeShares = slots.map((slot) => shareOf(codeBiasOf(slot)));
  const valuesM = blendedWideLaneM(float, bands, codeShares);
  const leftM = sigmasOf(float.solved.marginal([0, 1, 2])).map(
    (sigmaM) => (1 - Math.min(...codeShares)) * sigmaM,
  );
  const blocks = [
    shiftBlock(aboutZero(leftM)),
    ...frequencyBiasBlocks(arcs.list, shareOf(GLONASS_CODE_BIAS_M) * CODE_BIAS_PER_NUMBER_M),
  ];
  const wide = adjustFloat(levelDifferences({ ...differences, valuesM }), blocks, 0);
  if (!wide) return none;

  const lengthsM = arcs.list.map(({ slot }) => wideLaneM(bands.wavelengths[slot]));
  const floatCycles = levelsOf(wide).map((levelM, arc) => levelM / lengthsM[arc]);
  const shifts = signalShiftsCycles(arcs.list, floatCycles);
  const clocksM = bands.first.codeM.map((codeM, row) => (1 - codeShares[slotOfRow[row]]) * codeM);
  const datumsM = datumOffsetsM(arcs, valuesM, clocksM);
  const lanes = arcs.list.map((one, arc) => ({
    wavelengthM: lengthsM[arc],
    offsetM: shifts[arc] * lengthsM[arc] + datumsM[arc],
    biasM: Math.hypot(
      codeShares[one.slot] * codeBiasOf(one),
      (1 - codeShares[one.slot]) * bareBiasM,
    ),
  }));
  // The narrow lane adds its own evidence that integers exist.
  const { cycles, evidence } = resolveCycles(wide, lanes, 0);
  const shifted = cycles.map((whole, arc) => whole + shifts[arc]);
  return {
    cycles: shifted,
    evidence,
    geometryFree: firstCyclesOf(arcs.list, bands, free, shifted),
  };
}
