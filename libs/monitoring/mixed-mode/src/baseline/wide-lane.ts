import { HOUR_S } from '@groundshift/geodesy';
import { mean, rollup, sum } from 'd3-array';
import { adjustOnce, type Estimate } from '../adjustment/adjustment';
import { resolveCycles } from '../adjustment/ambiguities';
import type { Arc } from '../adjustment/arcs';
import { aboutZero, frequencyBiasBlocks, shiftBlock } from '../adjustment/blocks';
import { type Differences, levelDifferences } from '../adjustment/equations';
import { datumOffsetsM } from '../adjustment/lanes';
import { QUANTITIES } from '../adjustment/sights';
import { sigmasOf } from '../movement/motion';
import { subtractRows } from '../station/carrier';
import { type BandPair, combine, type Wavelengths } from './band-pair';

/** What stays of a code's multipath and receiver bias in the mean over an arc. */
const CODE_BIAS_M = 0.07;
/** The narrow-lane code's noise in the mean over an hour. */
const HOURLY_CODE_NOISE_M = 0.07;
/** An arc's mean ionosphere is unknown until it is fixed, but is seldom more times its variation. */
const IONOSPHERE_MEAN_PER_VARIATION = 4;
/** Even a still ionosphere has this gradient. */
const LEAST_IONOSPHERE_PER_M = 1e-6;
/** Multipath and antenna patterns, which the wide lane magnifies sixfold. */
const PHASE_BIAS_M = 0.015;
/** A signal whose arcs lie further than this from any quarter of a cycle is left float. */
const QUARTER_TOLERANCE_CYCLES = 0.09;

function wideLaneM({ firstM, secondM }: Wavelengths): number {
  return (firstM * secondM) / (secondM - firstM);
}

/** The error that lasts a whole arc of the bare wide-lane phase: mostly the ionosphere's. */
function phaseBiasM(differences: Differences, bands: BandPair, lengthM: number): number {
  const { first, second, wavelengths } = bands;
  const scales = wavelengths.map(
    ({ firstM, secondM }) => (firstM * secondM) / (secondM ** 2 - firstM ** 2),
  );
  const ionosphereM = subtractRows(first.phaseM, second.phaseM);
  for (let row = 0; row < ionosphereM.length; row++) {
    ionosphereM[row] *= scales[differences.sights.rows.slotOfRow[row]];
  }
  const levelled = adjustOnce(levelDifferences({ ...differences, valuesM: ionosphereM }), []);
  const variationM = levelled ? Math.sqrt(levelled.noise.rowM2) : Infinity;
  const meanM = Math.max(
    IONOSPHERE_MEAN_PER_VARIATION * variationM,
    LEAST_IONOSPHERE_PER_M * lengthM,
  );
  return Math.hypot(PHASE_BIAS_M, meanM);
}

/**
 * The wide-lane phase less a share of the narrow-lane code and the rest of the float geometry. With
 * all of the code it is the Melbourne-Wübbena combination, which is free of the ionosphere but noisy;
 * with none it is the bare phase, which is quiet but carries the ionosphere.
 */
function blendedWideLaneM(
  { normals, solved }: Estimate,
  { first, second, wavelengths }: BandPair,
  codeShare: number,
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
}

/** `float` is the baseline's float solution. */
export function resolveWideLane(float: Estimate, bands: BandPair, lengthM: number): WideLane {
  const { equations } = float.normals;
  const differences = { ...equations.differences, weights: equations.weights };
  const { arcs } = differences;
  const bareBiasM = phaseBiasM(differences, bands, lengthM);
  const arcHours = (mean(arcs.list, ({ rows }) => rows * arcs.intervalS) ?? 0) / HOUR_S;
  const codeErrorM2 = CODE_BIAS_M ** 2 + HOURLY_CODE_NOISE_M ** 2 / arcHours;
  const codeShare = 1 / (1 + codeErrorM2 / bareBiasM ** 2);
  const valuesM = blendedWideLaneM(float, bands, codeShare);
  const leftM = sigmasOf(float.solved.marginal([0, 1, 2])).map(
    (sigmaM) => (1 - codeShare) * sigmaM,
  );
  const blocks = [shiftBlock(aboutZero(leftM)), ...frequencyBiasBlocks(arcs.list)];
  const wide = adjustOnce(levelDifferences({ ...differences, valuesM }), blocks);
  if (!wide) return { cycles: new Float64Array(arcs.list.length).fill(NaN), evidence: 0 };

  const lengthsM = arcs.list.map(({ slot }) => wideLaneM(bands.wavelengths[slot]));
  const { offsetsM } = wide.normals.equations.differences;
  const floatCycles = wide.solved.ambiguitiesM.map(
    (valueM, arc) => (valueM + offsetsM[arc] - offsetsM[arcs.list[arc].datum]) / lengthsM[arc],
  );
  const shifts = signalShiftsCycles(arcs.list, floatCycles);
  const clocksM = bands.first.codeM.map((codeM) => (1 - codeShare) * codeM);
  const datumsM = datumOffsetsM(arcs, valuesM, clocksM);
  const lanes = lengthsM.map((wavelengthM, arc) => ({
    wavelengthM,
    offsetM: shifts[arc] * wavelengthM + datumsM[arc],
  }));
  const biasM = Math.hypot(codeShare * CODE_BIAS_M, (1 - codeShare) * bareBiasM);
  // The narrow lane adds its own evidence that integers exist.
  const { cycles, evidence } = resolveCycles(wide, lanes, biasM, 0);
  return { cycles: cycles.map((whole, arc) => whole + shifts[arc]), evidence };
}
