import { RADIANS_PER_DEGREE } from '../../../geodesy/src/constants';
import { Doubles } from '../arrays';

export class PhaseCentre {
  turnSine: f64 = 0;
  turnCosine: f64 = 0;
  offsetM!: Doubles;
  firstZenithDeg: f64 = 0;
  zenithStepDeg: f64 = 0;
  variationsM!: StaticArray<Doubles>;
}

function interpolate(values: Doubles, place: f64): f64 {
  const last = values.length - 1;
  if (last < 0) return 0;
  const clamped: f64 = place < 0 ? 0 : place > last ? last : place;
  const below = i32(clamped);
  return values[below] + (clamped - below) * (values[min(below + 1, last)] - values[below]);
}

/**
 * What the antenna adds to a range from its reference point, for a unit vector to the satellite. By
 * ANTEX's convention, the offset shortens the range by its projection, and the variation adds.
 */
export function phaseCentreM(centre: PhaseCentre, trueEast: f64, trueNorth: f64, up: f64): f64 {
  // The same direction along the antenna's own axes.
  const east = trueEast * centre.turnCosine - trueNorth * centre.turnSine;
  const north = trueEast * centre.turnSine + trueNorth * centre.turnCosine;
  const offsetM = centre.offsetM;
  const rows = centre.variationsM;
  const offset = -(offsetM[0] * east + offsetM[1] * north + offsetM[2] * up);
  const zenithDeg = Math.acos(up > 1 ? 1 : up) / RADIANS_PER_DEGREE;
  const zenith = (zenithDeg - centre.firstZenithDeg) / centre.zenithStepDeg;
  if (rows.length === 1) return offset + interpolate(rows[0], zenith);
  const turns = Math.atan2(east, north) / (2 * Math.PI) + 1;
  const azimuth = (turns - Math.floor(turns)) * (rows.length - 1);
  const row = min(i32(azimuth), rows.length - 2);
  const before = interpolate(rows[row], zenith);
  return offset + before + (azimuth - row) * (interpolate(rows[row + 1], zenith) - before);
}
