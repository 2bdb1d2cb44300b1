import {
  type Ecef,
  type LocalFrame,
  localFrame,
  toGeodetic,
  Troposphere,
} from '@groundshift/geodesy';
import type { Rows } from '../sky/rows';
import type { Sky } from '../sky/sky';

/** A place under a sky, with all that the kernels need to model the ranges to it. */
export interface Site {
  rows: Rows;
  motion: Float64Array;
  place: Ecef;
  frame: LocalFrame;
  /** Those of the frame, one after another. */
  axes: number[];
  troposphere: Troposphere;
}

export function siteAt(sky: Sky, place: Ecef): Site {
  const frame = localFrame(place);
  return {
    rows: sky,
    motion: sky.motion,
    place,
    frame,
    axes: [...frame.east, ...frame.north, ...frame.up],
    troposphere: new Troposphere(toGeodetic(place), sky.epochs.at(0) ?? 0),
  };
}
