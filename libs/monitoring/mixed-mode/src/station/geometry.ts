import {
  dot,
  type Ecef,
  type Enu,
  type GpsTime,
  type LocalFrame,
  solidTideM,
} from '@groundshift/geodesy';
import type { Equipment } from '@groundshift/stations';
import { type Sky, TIDE_STEP_S } from '../sky/sky';
import { LOWEST_SINE, RangeModel } from './range-model';

/** How a station sees each row's satellite. */
export interface Geometry {
  zenithLapse: number;
  /** From the antenna reference point at the nominal epoch. NaN for rows that the station lacks. */
  rangeM: Float64Array;
  rateMPerS: Float64Array;
  east: Float64Array;
  north: Float64Array;
  up: Float64Array;
  wetMapping: Float64Array;
}

const NO_ECCENTRICITY: Enu = [0, 0, 0];

function equipmentAt(history: Equipment[], time: number): Equipment | undefined {
  return history.findLast(({ from }) => from <= time) ?? history.at(0);
}

function localTidesM(sky: Sky, { east, north, up }: LocalFrame): Enu[] {
  return sky.tides.map((raisers) => {
    const shift = solidTideM(up, raisers);
    return [dot(shift, east), dot(shift, north), dot(shift, up)];
  });
}

/** `tagOffsetS` says which epochs are wanted, and `movedM` how far the marker has moved at each. */
export function stationGeometry(
  sky: Sky,
  marker: Ecef,
  equipment: Equipment[],
  tagOffsetS: Float64Array,
  movedM?: (time: GpsTime) => Enu,
): Geometry {
  const model = new RangeModel(sky, marker);
  const { frame, troposphere } = model;
  const { zenithLapse } = troposphere;
  const tides = localTidesM(sky, frame);
  const rangeM = new Float64Array(sky.rowCount).fill(NaN);
  const [rateMPerS, east, north, up, wetMapping] = Array.from(
    { length: 5 },
    () => new Float64Array(sky.rowCount),
  );
  const shiftM = new Float64Array(3);
  for (let epoch = 0; epoch < sky.epochs.length; epoch++) {
    if (Number.isNaN(tagOffsetS[epoch])) continue;
    const time = sky.epochs[epoch];
    const step = Math.floor(time / TIDE_STEP_S) - sky.firstTideStep;
    const share = (time % TIDE_STEP_S) / TIDE_STEP_S;
    const mountM = equipmentAt(equipment, time)?.eccentricityM ?? NO_ECCENTRICITY;
    const eccentricityM = movedM?.(time).map((valueM, axis) => valueM + mountM[axis]) ?? mountM;
    for (let axis = 0; axis < 3; axis++) {
      const tideM = (1 - share) * tides[step][axis] + share * tides[step + 1][axis];
      shiftM[axis] = eccentricityM[axis] + tideM;
    }
    for (let row = sky.epochStart[epoch]; row < sky.epochStart[epoch + 1]; row++) {
      const fromMarkerM = model.rangeM(row);
      if (model.up < LOWEST_SINE) continue;
      east[row] = model.east;
      north[row] = model.north;
      up[row] = model.up;
      rateMPerS[row] = model.rateMPerS;
      wetMapping[row] = troposphere.wetMapping(model.up);
      rangeM[row] =
        fromMarkerM -
        (shiftM[0] * model.east + shiftM[1] * model.north + shiftM[2] * model.up) +
        zenithLapse * eccentricityM[2] * wetMapping[row];
    }
  }
  return { zenithLapse, rangeM, rateMPerS, east, north, up, wetMapping };
}
