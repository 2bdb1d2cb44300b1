import { distanceM, type Ecef } from '@groundshift/geodesy';

/** A reference whose coordinates the station table gives both before and after a change. */
export interface MovedReference {
  id: string;
  from: Ecef;
  to: Ecef;
}

/** Tables are written to a tenth of a millimetre. */
const LEAST_MOVE_M = 0.0005;
/** Two surveys of one network differ by about this much. */
const SURVEY_SCATTER_M = 0.02;
/** Frames differ in rotation and scale by a few parts in a million at most. */
const MOST_STRAIN = 5e-6;

function weightedSum(vectors: Ecef[], weights: number[]): Ecef {
  const along = (axis: number): number =>
    vectors.reduce((sum, vector, at) => sum + vector[axis] * weights[at], 0);
  return [along(0), along(1), along(2)];
}

const meanOf = (vectors: Ecef[]): Ecef =>
  weightedSum(
    vectors,
    vectors.map(() => 1 / vectors.length),
  );
const shiftOf = ({ from, to }: MovedReference): Ecef => [
  to[0] - from[0],
  to[1] - from[1],
  to[2] - from[2],
];

export const hasNewCoordinates = ({ from, to }: MovedReference): boolean =>
  distanceM(from, to) >= LEAST_MOVE_M;

/** The same ground in other coordinates: every reference has been shifted, and all about alike. */
export class FrameChange {
  /** The mean shift of the references. */
  readonly shiftM: Ecef;

  private constructor(private readonly references: MovedReference[]) {
    this.shiftM = meanOf(references.map(shiftOf));
  }

  /** Undefined if some references have stayed, or if the shape of the network has changed. */
  static of(references: MovedReference[]): FrameChange | undefined {
    if (references.length === 0 || !references.every(hasNewCoordinates)) return undefined;
    const change = new FrameChange(references);
    const centre = meanOf(references.map(({ from }) => from));
    const isAlike = references.every(
      (reference) =>
        distanceM(shiftOf(reference), change.shiftM) <=
        Math.min(
          Math.hypot(...change.shiftM) / 2,
          SURVEY_SCATTER_M + MOST_STRAIN * distanceM(reference.from, centre),
        ),
    );
    return isAlike ? change : undefined;
  }

  /**
   * How far a station's solutions shift. A monitor's follow the references by its interpolation weights,
   * which also carry a rotation or a change of scale.
   */
  shiftAt(id: string, weights?: Record<string, number>): Ecef {
    const terms = Object.entries(weights ?? { [id]: 1 });
    const shifts = terms.map(([name]) => {
      const reference = this.references.find((one) => one.id === name);
      return reference ? shiftOf(reference) : this.shiftM;
    });
    return weightedSum(
      shifts,
      terms.map(([, weight]) => weight),
    );
  }
}
