import type { Ecef, TimeSpan } from '@groundshift/geodesy';
import type { SolverSettings } from '@groundshift/solutions';
import { greatest } from 'd3-array';
import type { NetworkReference } from '../network/product';
import type { RowRange, Rows } from '../sky/rows';
import { type Carrier, subtractRows, withValues } from '../station/carrier';
import { type Choice, chooseReferences } from './reference-choice';
import { noiseFactor, planeOffsetsM } from './weights';

/** The network's residuals interpolated to one place. */
export interface Correction {
  /** `Σα·V` by row; NaN where too few references have a residual. */
  valuesM: Float64Array;
  /** The ionosphere's part of `valuesM`. */
  ionosphereM(): Float64Array;
  /** Marks the rows whose references are not those of their satellite's row before. */
  seams: Uint8Array;
  /** For each other set of references that served most satellites for a while: when it did. */
  detours: TimeSpan[][];
  /** `1 + Σα²` by row. */
  variances: Float64Array;
  /** That which served the most rows. */
  usual: Choice<NetworkReference>;
}

/** Which references have a row is kept in the bits of one integer. */
const MOST_CANDIDATES = 24;
/** A row that lacks references may be this much noisier than with all, or reach a factor of three. */
const TOLERATED_NOISE_GROWTH = 1.5;
const TOLERATED_NOISE_FACTOR = 3;

function nearestReferences(monitor: Ecef, references: NetworkReference[]): NetworkReference[] {
  const markers = references.map(({ marker }) => marker);
  const rangesM = planeOffsetsM(monitor, markers).map((offsetM) => Math.hypot(...offsetM));
  const limitM = rangesM.toSorted((a, b) => a - b).at(MOST_CANDIDATES) ?? Infinity;
  return references.filter((_, index) => rangesM[index] < limitM);
}

/**
 * Interpolates the residuals for the rows where `wantedM` has a value. Each row gets the weights of
 * the references that have it; `full` is the choice when all do.
 */
export function interpolateResiduals(
  monitor: Ecef,
  wantedM: Float64Array,
  network: { rows: Rows; references: NetworkReference[]; full: Choice<NetworkReference> },
  settings: SolverSettings,
): Correction {
  const { full, rows } = network;
  const candidates = nearestReferences(monitor, network.references);
  const columns = candidates.map(({ residualM }) => residualM);
  const limit = Math.max(
    TOLERATED_NOISE_FACTOR,
    TOLERATED_NOISE_GROWTH * noiseFactor(full.weights),
  );
  const recipeOf = (present: number): Recipe => {
    const those = candidates.filter((_, index) => present & (1 << index));
    const complete = those.length === candidates.length;
    const choice = complete ? full : chooseReferences(monitor, those, settings);
    const factor = choice ? noiseFactor(choice.weights) : Infinity;
    const usable = factor <= limit ? choice : undefined;
    return { present, choice: usable, variance: factor ** 2, rows: 0 };
  };

  const presence = presenceOf(columns, wantedM);
  const recipes = new Map<number, Recipe>();
  const runs: Run[] = [];
  for (let first = 0, end = 0; first < presence.length; first = end) {
    const present = presence[first];
    while (end < presence.length && presence[end] === present) end++;
    if (present === UNWANTED) continue;
    const recipe = recipes.get(present) ?? recipeOf(present);
    recipes.set(present, recipe);
    if (recipe.choice) {
      runs.push({ first, end, choice: recipe.choice, variance: recipe.variance });
      recipe.rows += end - first;
    } else {
      presence.fill(UNWANTED, first, end);
    }
  }
  const variances = new Float64Array(wantedM.length);
  for (const { first, end, variance } of runs) variances.fill(variance, first, end);
  const usual = greatest(recipes.values(), (recipe) => recipe.rows);
  return {
    valuesM: interpolate(runs, rows, ({ residualM }) => residualM),
    ionosphereM: () => interpolate(runs, rows, ({ ionosphereM }) => ionosphereM),
    seams: seamsOf(rows, presence),
    detours: detoursOf(rows, presence, usual?.present),
    variances,
    usual: usual?.choice ?? full,
  };
}

interface Recipe {
  /** A bit for each candidate that has a residual. */
  present: number;
  choice?: Choice<NetworkReference>;
  variance: number;
  rows: number;
}

/** Rows that follow each other and have one recipe. */
interface Run extends RowRange {
  choice: Choice<NetworkReference>;
  variance: number;
}

/** The presence of a row that gets no correction. */
const UNWANTED = -1;

/** For each row, a bit for each column that has a value. */
function presenceOf(columns: Float64Array[], wantedM: Float64Array): Int32Array {
  const presence = new Int32Array(wantedM.length);
  for (let row = 0; row < presence.length; row++) {
    if (Number.isNaN(wantedM[row])) presence[row] = UNWANTED;
  }
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index];
    for (let row = 0; row < presence.length; row++) {
      if (!Number.isNaN(column[row])) presence[row] |= 1 << index;
    }
  }
  return presence;
}

function seamsOf({ slots, slotOfRow }: Rows, presence: Int32Array): Uint8Array {
  const seams = new Uint8Array(presence.length);
  const latest = new Int32Array(slots.length);
  for (let row = 0; row < presence.length; row++) {
    if (presence[row] === UNWANTED || presence[row] === latest[slotOfRow[row]]) continue;
    seams[row] = 1;
    latest[slotOfRow[row]] = presence[row];
  }
  return seams;
}

function interpolate(
  runs: Run[],
  { rowCount }: Rows,
  columnOf: (reference: NetworkReference) => Float64Array,
): Float64Array {
  const valuesM = new Float64Array(rowCount).fill(NaN);
  for (const { first, end, choice } of runs) {
    for (let index = 0; index < choice.weights.length; index++) {
      const weight = choice.weights[index];
      const column = columnOf(choice.references[index]);
      for (let row = first; row < end; row++) {
        valuesM[row] = (index === 0 ? 0 : valuesM[row]) + weight * column[row];
      }
    }
  }
  return valuesM;
}

function detoursOf(
  { epochs, epochStart }: Rows,
  presence: Int32Array,
  usual = UNWANTED,
): TimeSpan[][] {
  const spans = new Map<number, TimeSpan[]>();
  let previous = UNWANTED;
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    // Boyer and Moore's vote: if one recipe serves most of the rows, it is the one that is left.
    let leading = UNWANTED;
    for (let row = epochStart[epoch], lead = 0; row < epochStart[epoch + 1]; row++) {
      if (presence[row] === UNWANTED) continue;
      if (lead === 0) leading = presence[row];
      lead += presence[row] === leading ? 1 : -1;
    }
    if (leading !== UNWANTED && leading !== usual) {
      const own = spans.get(leading) ?? [];
      spans.set(leading, own);
      if (leading === previous) own[own.length - 1].end = epochs[epoch];
      else own.push({ start: epochs[epoch], end: epochs[epoch] });
    }
    previous = leading;
  }
  return [...spans.values()];
}

/** Eq. 5: takes the interpolated residuals off first-band single differences. */
export function correctPhase(difference: Carrier, correctionM: Float64Array): Carrier {
  return withValues(difference, subtractRows(difference.phaseM, correctionM), difference.codeM);
}
