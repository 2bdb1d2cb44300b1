import type { Enu } from '@groundshift/geodesy';
import { phaseChangeM } from '../adjustment/sights';
import { wavelengthM } from '../sky/channels';
import { indexRows } from '../sky/rows';
import { emptyCarrier } from '../station/carrier';
import { plainBaseline } from './single-frequency';

export const INTERVAL_S = 30;
export const CYCLE_M = wavelengthM({ satellite: 'G01', channel: 0 });

export function uniform(seed: number) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

export interface MadeUp {
  satellites?: number;
  hours?: number;
  /** Where the antenna stands. */
  positionM?: (time: number) => Enu;
  /** Further cycles on a phase, or NaN for none. */
  cycles?: (satellite: number, time: number) => number;
  /** A further length on a phase. */
  errorM?: (satellite: number, time: number) => number;
  /** The count of a satellite's flagged losses of lock so far. */
  lockLosses?: (satellite: number, time: number) => number;
}

/** The whole cycles that a satellite's phase starts with. */
export const trueCycles = (satellite: number) => 1000 + 37 * satellite;

/** Satellites on made-up circles, from time 0 on. */
export function madeUpSights({ satellites = 8, hours = 2 }: MadeUp) {
  const epochs = Array.from({ length: (hours * 3600) / INTERVAL_S }, (_, at) => at * INTERVAL_S);
  const passes = Array.from({ length: satellites }, (_, at) => ({
    satellite: `G${String(at + 1).padStart(2, '0')}`,
    channel: 0,
    start: 0,
    end: hours * 3600,
  }));
  const rows = indexRows({ centre: [0, 0, 0], epochs, passes });
  const timeOf = (row: number) => epochs[Math.floor(row / satellites)];
  const column = (value: (azimuth: number, elevation: number) => number) =>
    Float64Array.from(rows.slotOfRow, (slot, row) => {
      const turned = 1.4e-4 * timeOf(row);
      return value(
        2.4 * slot + (slot % 2 ? turned : -turned),
        0.85 + 0.55 * Math.sin(1.7 * slot + turned),
      );
    });
  const derivatives = [
    column((azimuth, elevation) => -Math.sin(azimuth) * Math.cos(elevation)),
    column((azimuth, elevation) => -Math.cos(azimuth) * Math.cos(elevation)),
    column((_, elevation) => -Math.sin(elevation)),
    column((_, elevation) => 1 / Math.sin(elevation)),
  ];
  const sights = {
    rows,
    partials: new Float64Array(4 * rows.rowCount).map((_, at) => derivatives[at % 4][at >> 2]),
    weights: column((_, elevation) => 2 / (1 + Math.sin(elevation) ** -2)),
  };
  return { sights, timeOf, session: { start: 0, end: hours * 3600 } };
}

/** Single differences with a wandering clock, 2 mm of white noise and known integers. */
export function madeUpCarrier(given: MadeUp, cycleM = CYCLE_M, seed = 17) {
  const { sights, timeOf } = madeUpSights(given);
  const {
    positionM = () => [0, 0, 0],
    cycles = () => 0,
    errorM = () => 0,
    lockLosses = () => 0,
  } = given;
  const random = uniform(seed);
  const carrier = emptyCarrier(sights.rows.rowCount);
  sights.rows.slotOfRow.forEach((satellite, row) => {
    const time = timeOf(row);
    const rangeM = phaseChangeM(sights.partials, row, positionM(time)) + 40 * Math.sin(time);
    const noiseM =
      (0.004 * (random() + random() + random() - 1.5)) / Math.sqrt(sights.weights[row]);
    const wholeM = cycleM * (trueCycles(satellite) + cycles(satellite, time));
    carrier.codeM[row] = rangeM + 0.3 * (random() - 0.5);
    carrier.phaseM[row] = rangeM + noiseM + wholeM + errorM(satellite, time);
    carrier.lockLosses[row] = lockLosses(satellite, time);
  });
  return carrier;
}

export function madeUpBaseline(given: MadeUp = {}) {
  const { sights, session } = madeUpSights(given);
  const carrier = madeUpCarrier(given);
  return plainBaseline(sights, session, {
    carrier,
    zenithM: 0,
    wanderM: [0, 0, 0],
    ionosphereM: 0,
    mimickingM: 0,
  });
}

/** Matches east, north and up, given in millimetres, to within some millimetres. */
export function nearMm(expectedMm: number[], toleranceMm: number) {
  return (actualM: ArrayLike<number>) =>
    expectedMm.every((mm, axis) => Math.abs(1000 * actualM[axis] - mm) <= toleranceMm);
}
