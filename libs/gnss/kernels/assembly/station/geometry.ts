import { TIDE_STEP_S } from '../../src/constants';
import { Doubles, doubles } from '../arrays';
import { LOWEST_SINE, RangeModel, Site } from './range-model';
import { mapped } from './troposphere';

/** Where an antenna stands from its site's place: east, north and up, one after another. */
export class Mounting {
  /** By epoch. */
  eccentricitiesM!: Doubles;
  /** At each multiple of `TIDE_STEP_S` from `firstTideStep` on. */
  tidesM!: Doubles;
  firstTideStep: f64 = 0;
}

/** How a station sees each row's satellite. */
export class Geometry {
  /** From the antenna reference point at the nominal epoch. NaN for rows that the station lacks. */
  rangeM!: Doubles;
  rateMPerS!: Doubles;
  east!: Doubles;
  north!: Doubles;
  up!: Doubles;
  wetMapping!: Doubles;
}

function shiftM(mounting: Mounting, epoch: i32, time: f64, axis: i32): f64 {
  const step = Math.floor(time / TIDE_STEP_S);
  const share = (time - step * TIDE_STEP_S) / TIDE_STEP_S;
  const at = 3 * i32(step - mounting.firstTideStep) + axis;
  const tideM = (1 - share) * mounting.tidesM[at] + share * mounting.tidesM[at + 3];
  return mounting.eccentricitiesM[3 * epoch + axis] + tideM;
}

/** `tagOffsetS` says which epochs are wanted. */
export function stationGeometry(site: Site, mounting: Mounting, tagOffsetS: Doubles): Geometry {
  const model = new RangeModel(site);
  const rows = site.rows;
  const wet = site.troposphere.wet;
  const size = rows.slotOfRow.length;
  const rangeM = doubles(size).fill(NaN);
  const rateMPerS = doubles(size);
  const east = doubles(size);
  const north = doubles(size);
  const up = doubles(size);
  const wetMapping = doubles(size);
  for (let epoch = 0; epoch < rows.epochTime.length; epoch++) {
    if (isNaN(tagOffsetS[epoch])) continue;
    const eastM = shiftM(mounting, epoch, rows.epochTime[epoch], 0);
    const northM = shiftM(mounting, epoch, rows.epochTime[epoch], 1);
    const upM = shiftM(mounting, epoch, rows.epochTime[epoch], 2);
    const thinnerM = site.troposphere.zenithLapse * mounting.eccentricitiesM[3 * epoch + 2];
    for (let row = rows.epochStart[epoch], end = rows.epochStart[epoch + 1]; row < end; row++) {
      const fromMarkerM = model.rangeM(row);
      if (model.up < LOWEST_SINE) continue;
      east[row] = model.east;
      north[row] = model.north;
      up[row] = model.up;
      rateMPerS[row] = model.rateMPerS;
      wetMapping[row] = mapped(wet, model.up);
      rangeM[row] =
        fromMarkerM -
        (eastM * model.east + northM * model.north + upM * model.up) +
        thinnerM * wetMapping[row];
    }
  }
  return { rangeM, rateMPerS, east, north, up, wetMapping };
}
