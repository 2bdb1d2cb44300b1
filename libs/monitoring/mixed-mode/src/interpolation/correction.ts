import type { Ecef, TimeSpan } from '@groundshift/geodesy';
import type { SolverSettings } from '@groundshift/solutions';
import { greatest } from 'd3-array';
import type { NetworkReference } from '../network/product';
import type { Rows } from '../sky/rows';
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
    return { choice: usable, variance: factor ** 2, rows: 0 };
  };

  const recipes = new Map<number, Recipe>();
  const recipeOfRow = new Array<Recipe | undefined>(wantedM.length).fill(undefined);
  const latest = new Int32Array(rows.slots.length);
  const seams = new Uint8Array(wantedM.length);
  const variances = new Float64Array(wantedM.length);
  let recipe: Recipe | undefined;
  let presentBefore = -1;
  for (let row = 0; row < wantedM.length; row++) {
    if (Number.isNaN(wantedM[row])) continue;
    let present = 0;
    for (let index = 0; index < columns.length; index++) {
      if (!Number.isNaN(columns[index][row])) present |= 1 << index;
    }
    if (present !== presentBefore) {
      recipe = recipes.get(present) ?? recipeOf(present);
      recipes.set((presentBefore = present), recipe);
    }
    if (!recipe?.choice) continue;
    recipeOfRow[row] = recipe;
    seams[row] = Number(latest[rows.slotOfRow[row]] !== present);
    latest[rows.slotOfRow[row]] = present;
    variances[row] = recipe.variance;
    recipe.rows++;
  }
  const usual = greatest(recipes.values(), (recipe) => recipe.rows);
  return {
    valuesM: interpolate(recipeOfRow, ({ residualM }) => residualM),
    ionosphereM: () => interpolate(recipeOfRow, ({ ionosphereM }) => ionosphereM),
    seams,
    detours: detoursOf(rows, recipeOfRow, usual),
    variances,
    usual: usual?.choice ?? full,
  };
}

interface Recipe {
  choice?: Choice<NetworkReference>;
  variance: number;
  rows: number;
}

function interpolate(
  recipeOfRow: (Recipe | undefined)[],
  column: (reference: NetworkReference) => Float64Array,
): Float64Array {
  const valuesM = new Float64Array(recipeOfRow.length).fill(NaN);
  for (let row = 0; row < valuesM.length; row++) {
    const choice = recipeOfRow[row]?.choice;
    if (!choice) continue;
    let sumM = 0;
    for (let index = 0; index < choice.weights.length; index++) {
      sumM += choice.weights[index] * column(choice.references[index])[row];
    }
    valuesM[row] = sumM;
  }
  return valuesM;
}

function detoursOf(
  { epochs, epochStart }: Rows,
  recipeOfRow: (Recipe | undefined)[],
  usual?: Recipe,
): TimeSpan[][] {
  const spans = new Map<Recipe, TimeSpan[]>();
  let previous: Recipe | undefined;
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    // Boyer and Moore's vote: if one recipe serves most of the rows, it is the one that is left.
    let leading: Recipe | undefined;
    for (let row = epochStart[epoch], lead = 0; row < epochStart[epoch + 1]; row++) {
      if (!recipeOfRow[row]) continue;
      if (lead === 0) leading = recipeOfRow[row];
      lead += recipeOfRow[row] === leading ? 1 : -1;
    }
    if (leading && leading !== usual) {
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
