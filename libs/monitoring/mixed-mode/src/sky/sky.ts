import {
  type Ecef,
  type GpsTime,
  SPEED_OF_LIGHT_M_PER_S,
  type TideRaiser,
  tideRaisers,
  SAGNAC_PER_M,
} from '@groundshift/geodesy';
import {
  MOTION_ACCELERATION,
  MOTION_CLOCK,
  MOTION_DRIFT,
  MOTION_VELOCITY,
  MOTION_WIDTH,
  NOMINAL_LIGHT_TIME_S,
  TIDE_STEP_S,
} from '@groundshift/kernels';
import type { OrbitSource, Trajectory } from '@groundshift/orbits';
import { indexRows, type Rows, type SkyLayout } from './rows';

/** A satellite keeps one ephemeris, and one polynomial, for this long. All stations share both. */
export const CELL_S = 300;

/** All that the stations of a session share. */
export interface Sky extends Rows {
  /** `MOTION_WIDTH` values for each row. */
  motion: Float64Array;
  /** At each multiple of `TIDE_STEP_S` from `firstTideStep` on. */
  tides: TideRaiser[][];
  firstTideStep: number;
}

export function cellMiddle(time: GpsTime): GpsTime {
  return (Math.floor(time / CELL_S) + 0.5) * CELL_S;
}

const NODE_STEP_S = CELL_S / 4;
const TERMS = 5;

/** The quartics of x, y, z and the clock through five nodes: within a millimetre over a cell. */
function quartics(trajectory: Trajectory, middle: GpsTime): Float64Array {
  const nodes = [-2, -1, 0, 1, 2].map((node) =>
    trajectory(middle, node * NODE_STEP_S - NOMINAL_LIGHT_TIME_S),
  );
  const terms = new Float64Array(4 * TERMS);
  for (const [place, quantity] of (['x', 'y', 'z', 'clockS'] as const).entries()) {
    const centre = nodes[2][quantity];
    const nearOdd = nodes[3][quantity] - nodes[1][quantity];
    const farOdd = nodes[4][quantity] - nodes[0][quantity];
    const nearEven = nodes[3][quantity] + nodes[1][quantity] - 2 * centre;
    const farEven = nodes[4][quantity] + nodes[0][quantity] - 2 * centre;
    terms[place * TERMS] = centre;
    terms[place * TERMS + 1] = (8 * nearOdd - farOdd) / (12 * NODE_STEP_S);
    terms[place * TERMS + 2] = (16 * nearEven - farEven) / (24 * NODE_STEP_S ** 2);
    terms[place * TERMS + 3] = (farOdd - 2 * nearOdd) / (12 * NODE_STEP_S ** 3);
    terms[place * TERMS + 4] = (farEven - 4 * nearEven) / (24 * NODE_STEP_S ** 4);
  }
  return terms;
}

function valueOf(terms: Float64Array, at: number, s: number): number {
  return (
    terms[at] + s * (terms[at + 1] + s * (terms[at + 2] + s * (terms[at + 3] + s * terms[at + 4])))
  );
}

function rateOf(terms: Float64Array, at: number, s: number): number {
  return terms[at + 1] + s * (2 * terms[at + 2] + s * (3 * terms[at + 3] + s * 4 * terms[at + 4]));
}

function fillMotion(
  motion: Float64Array,
  at: number,
  terms: Float64Array,
  sinceS: number,
  centre: Ecef,
): void {
  let squaredRange = 0;
  let approach = 0;
  let bend = 0;
  for (let axis = 0; axis < 3; axis++) {
    const position = (motion[at + axis] = valueOf(terms, axis * TERMS, sinceS));
    const velocity = (motion[at + MOTION_VELOCITY + axis] = rateOf(terms, axis * TERMS, sinceS));
    const acceleration = 2 * terms[axis * TERMS + 2] + 6 * sinceS * terms[axis * TERMS + 3];
    const offset = position - centre[axis];
    squaredRange += offset * offset;
    approach += offset * velocity;
    bend += offset * acceleration + velocity * velocity;
  }
  const squaredRate = (approach * approach) / squaredRange;
  const turning =
    motion[at + MOTION_VELOCITY] * centre[1] - motion[at + MOTION_VELOCITY + 1] * centre[0];
  motion[at + MOTION_CLOCK] = SPEED_OF_LIGHT_M_PER_S * valueOf(terms, 3 * TERMS, sinceS);
  motion[at + MOTION_DRIFT] =
    SAGNAC_PER_M * turning -
    squaredRate / SPEED_OF_LIGHT_M_PER_S -
    SPEED_OF_LIGHT_M_PER_S * rateOf(terms, 3 * TERMS, sinceS);
  motion[at + MOTION_ACCELERATION] = (bend - squaredRate) / Math.sqrt(squaredRange);
}

function satelliteMotion(rows: Rows, orbits: OrbitSource): Float64Array {
  const { epochs, rowAt, centre } = rows;
  const motion = new Float64Array(rows.rowCount * MOTION_WIDTH);
  for (const [slot, { satellite }] of rows.slots.entries()) {
    let middle = NaN;
    let terms: Float64Array = new Float64Array();
    for (let epoch = 0; epoch < epochs.length; epoch++) {
      const row = rowAt[slot * epochs.length + epoch];
      if (row < 0) continue;
      if (cellMiddle(epochs[epoch]) !== middle) {
        middle = cellMiddle(epochs[epoch]);
        const trajectory = orbits.trajectory(satellite, middle);
        if (!trajectory) throw new Error(`A pass of ${satellite} has no orbit`);
        terms = quartics(trajectory, middle);
      }
      fillMotion(motion, row * MOTION_WIDTH, terms, epochs[epoch] - middle, centre);
    }
  }
  return motion;
}

export function tidesOver(epochs: GpsTime[]): Pick<Sky, 'tides' | 'firstTideStep'> {
  const firstTideStep = Math.floor((epochs.at(0) ?? 0) / TIDE_STEP_S);
  const steps = Math.floor((epochs.at(-1) ?? 0) / TIDE_STEP_S) - firstTideStep + 2;
  return {
    tides: Array.from({ length: steps }, (_, step) =>
      tideRaisers((firstTideStep + step) * TIDE_STEP_S),
    ),
    firstTideStep,
  };
}

export function openSky(layout: SkyLayout, orbits: OrbitSource): Sky {
  const rows = indexRows(layout);
  // A spread would give each session's sky a hidden class of its own, and slow every loop over it.
  return Object.assign(rows, { motion: satelliteMotion(rows, orbits) }, tidesOver(layout.epochs));
}
