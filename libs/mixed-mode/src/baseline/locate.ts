import { type Ecef, fromEnu } from '@groundshift/geodesy';
import type { Sky } from '../sky/sky';
import { codePosition } from '../station/code-position';
import type { Base, ReceivedStation } from '../station/reduce';

/**
 * A station's marker to about a metre, from its codes and a base's. Headers and tables play no part,
 * so a wrong position in them cannot reach the result.
 */
export function locate(sky: Sky, station: ReceivedStation, base: Base): Ecef | undefined {
  const antenna = codePosition(sky, station.reception, base.marker, base.first.codeM);
  const [east, north, up] = station.equipment.at(0)?.eccentricityM ?? [0, 0, 0];
  return antenna && fromEnu([-east, -north, -up], antenna);
}
