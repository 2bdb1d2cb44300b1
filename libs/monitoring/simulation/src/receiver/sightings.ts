import type { Ionosphere } from '../atmosphere/ionosphere';
import type { Troposphere } from '../atmosphere/troposphere';
import type { Site } from '../site/site';
import type { OrbitTable } from '../sky/orbit-table';
import { Ray } from '../sky/ray';
import type { ClockReadings } from './receiver-clock';
import type { Arc } from './tracking';

/** All that holds for every satellite at one station, at each epoch of a span. */
export interface Conditions {
  site: Site;
  /** The nominal epochs, which are whole seconds. */
  times: Float64Array;
  clock: ClockReadings;
  antennaPositionsM: Float64Array;
  ionosphere: Ionosphere;
  troposphere: Troposphere;
}

/** What all signals of one satellite share, with a row for each epoch at which it is tracked. */
export interface Sightings {
  arcs: Arc[];
  epoch: Uint32Array;
  /** Geometry, satellite clock and troposphere. */
  rangeM: Float64Array;
  slantTecu: Float64Array;
  /** The unit vector to the satellite. */
  east: Float64Array;
  north: Float64Array;
  up: Float64Array;
}

export function sight(orbit: OrbitTable, arcs: Arc[], conditions: Conditions): Sightings {
  const { site, times, clock, antennaPositionsM, ionosphere, troposphere } = conditions;
  const rows = arcs.reduce((sum, { first, end }) => sum + end - first, 0);
  const epoch = new Uint32Array(rows);
  const [rangeM, slantTecu, east, north, up] = Array.from(
    { length: 5 },
    () => new Float64Array(rows),
  );
  const ray = new Ray();
  let row = 0;
  for (const { first, end } of arcs) {
    for (let index = first; index < end; index++, row++) {
      ray.xM = antennaPositionsM[3 * index];
      ray.yM = antennaPositionsM[3 * index + 1];
      ray.zM = antennaPositionsM[3 * index + 2];
      ray.trace(orbit, times[index], clock.receptionOffsetS[index]);
      epoch[row] = index;
      east[row] = ray.along(site.frame.east);
      north[row] = ray.along(site.frame.north);
      up[row] = ray.along(site.frame.up);
      rangeM[row] = ray.rangeM + troposphere.slantDelayM(index, ray, up[row]);
      slantTecu[row] = ionosphere.slantTecu(index, ray);
    }
  }
  return { arcs, epoch, rangeM, slantTecu, east, north, up };
}
