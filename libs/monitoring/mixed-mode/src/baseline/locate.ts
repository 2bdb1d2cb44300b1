import { type Ecef, fromEnu } from '@groundshift/geodesy';
import type { Equipment } from '@groundshift/stations';
import type { Sky } from '../sky/sky';
import { codePosition } from '../station/code-position';
import type { Base, ReceivedStation } from '../station/reduce';

/** The marker of a code position, for which the first antenna's eccentricity is near enough. */
export function markerBelow(antenna: Ecef, equipment: Equipment[]): Ecef {
  const [east, north, up] = equipment.at(0)?.eccentricityM ?? [0, 0, 0];
  return fromEnu([-east, -north, -up], antenna);
}

/**
 * A station's marker to about a metre, from its codes and a base's. Headers and tables play no part,
 * so a wrong position in them cannot reach the result.
 */
export function locate(sky: Sky, station: ReceivedStation, base: Base): Ecef | undefined {
  const antenna = codePosition(sky, station.reception, base.marker, base.first.codeM);
  return antenna && markerBelow(antenna, station.equipment);
}
