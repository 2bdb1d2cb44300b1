import type { Ecef, GpsTime, TimeSpan } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { SolverSettings } from '@groundshift/solutions';
import { maxIndex } from 'd3-array';
import type { NetworkReference } from '../network/product';
import type { Rows } from '../sky/rows';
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
const NO_CHOICE: Choice<NetworkReference> = { references: [], weights: [] };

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
  const limit = Math.max(
    TOLERATED_NOISE_FACTOR,
    TOLERATED_NOISE_GROWTH * noiseFactor(full.weights),
  );
  const presence = kernels.presenceOf(
    candidates.map(({ residualM }) => residualM),
    wantedM,
  );
  const choices = presence.present.map((present) => {
    const those = candidates.filter((_, index) => present & (1 << index));
    const complete = those.length === candidates.length;
    const choice = complete ? full : chooseReferences(monitor, those, settings);
    return choice && noiseFactor(choice.weights) <= limit ? choice : undefined;
  });
  const used = [...new Set(choices.flatMap((choice) => choice?.references ?? []))];
  const recipes = choices.map(({ references, weights } = NO_CHOICE) => ({
    columns: references.map((reference) => used.indexOf(reference)),
    weights,
    variance: noiseFactor(weights) ** 2,
  }));
  const interpolate = (
    column: 'residualM' | 'ionosphereM',
  ): ReturnType<typeof kernels.interpolateRows> =>
    kernels.interpolateRows(
      rows,
      used.map((one) => one[column]),
      presence.kindOfRow,
      recipes,
    );
  const { valuesM, variances, seams, leadingKinds } = interpolate('residualM');
  const usual = maxIndex(choices, (choice, kind) => (choice ? presence.rows[kind] : 0));
  return {
    valuesM,
    ionosphereM: () => interpolate('ionosphereM').valuesM,
    seams,
    detours: detoursOf(rows.epochs, leadingKinds, usual),
    variances,
    usual: choices.at(usual) ?? full,
  };
}

/** For each kind of row but the usual: the spans in which most rows were of it. */
function detoursOf(epochs: GpsTime[], leadingKinds: Int32Array, usual: number): TimeSpan[][] {
  const spans = new Map<number, TimeSpan[]>();
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    const kind = leadingKinds[epoch];
    if (kind < 0 || kind === usual) continue;
    const own = spans.get(kind) ?? [];
    spans.set(kind, own);
    if (kind === leadingKinds[epoch - 1]) own[own.length - 1].end = epochs[epoch];
    else own.push({ start: epochs[epoch], end: epochs[epoch] });
  }
  return [...spans.values()];
}
