/** How much ionosphere is expected in the first band's double differences. */
export interface ExpectedIonosphere {
  /** As the bias of an arc. */
  arcM: number;
  /** As the part that is smooth over the sky, and so looks like a shift. */
  hiddenM: number;
}

/** How a baseline's two bands are used. */
export interface BandWeighting extends ExpectedIonosphere {
  /**
   * The share of the ionosphere that their combination removes: 1 for the ionosphere-free phase. Absent
   * if there is so little that the bands are used side by side.
   */
  removedShare?: number;
}

/** What a baseline must be ready for where nothing has measured the ionosphere. */
export const FEARED_IONOSPHERE_PER_M = 5e-6;
/** With less ionosphere than this, the noise of a combination outweighs what it removes. */
const LARGEST_STACKED_M = 0.006;
/** What stays of one band's noise and multipath in the mean over an arc. */
const ARC_NOISE_M = 0.002;
/** That of L1 and L2. Other pairs of bands differ too little to matter here. */
const IONOSPHERE_FREE_FACTOR = 1.55;

/**
 * `(1 + k) · first − k · second` has the variance `σ²((1 + k)² + k²) + I²(1 − k/k_free)²`. This is the
 * `k/k_free` that makes it least, for an ionosphere `I`.
 */
export function weighBands(
  expected: ExpectedIonosphere,
  decidingM: number = expected.arcM,
): BandWeighting {
  if (decidingM <= LARGEST_STACKED_M) return expected;
  const ratio = (decidingM / ARC_NOISE_M / IONOSPHERE_FREE_FACTOR) ** 2;
  return { ...expected, removedShare: (ratio - 1 / IONOSPHERE_FREE_FACTOR) / (ratio + 2) };
}

/** Between references the bands are never weighed, so that their coordinates owe nothing to the ionosphere. */
export function weighReferenceBands(lengthM: number): BandWeighting {
  const fearedM = FEARED_IONOSPHERE_PER_M * lengthM;
  const expected = { arcM: fearedM, hiddenM: fearedM };
  return fearedM <= LARGEST_STACKED_M ? expected : { ...expected, removedShare: 1 };
}
