import { distanceM, type Ecef, type TimeSpan } from '@groundshift/geodesy';
import { Design } from '../adjustment/design';
import { pairBands } from '../baseline/band-pair';
import { type DualFit, solveDualFrequency } from '../baseline/dual-frequency';
import { type Rejection, rejection } from '../baseline/fit';
import { locate } from '../baseline/locate';
import { separationBetween } from '../baseline/separation';
import { dualFrequencyErrors, type HiddenErrors } from '../baseline/uncertainty';
import type { Sky } from '../sky/sky';
import { type Base, type ReceivedStation, reduceStation } from '../station/reduce';

/** A reference with the coordinates that it is held at, if it has any. */
export interface ReceivedReference extends ReceivedStation {
  marker?: Ecef;
}

/** The baseline from the hub to another reference. */
export interface Spoke {
  id: string;
  /** Where it was reduced: at its marker, unless its codes put it elsewhere. */
  origin: Ecef;
  fit: DualFit | Rejection;
  hidden: HiddenErrors;
}

/** Differential codes are better than this; and beyond it, the satellites' motion would look like slips. */
const FARTHEST_START_M = 5;

export function solveSpoke(
  sky: Sky,
  session: TimeSpan,
  hub: Base,
  reference: ReceivedReference,
): Spoke {
  const { id, marker } = reference;
  const located = locate(sky, reference, hub);
  const held = marker !== undefined && (!located || distanceM(marker, located) <= FARTHEST_START_M);
  const origin = (held ? marker : located) ?? hub.marker;
  const separation = separationBetween(origin, hub.marker);
  const spoke = { id, origin, hidden: dualFrequencyErrors(separation) };
  const rover = reduceStation(sky, reference, origin);
  const bands = (held || located) && pairBands(sky, rover, hub);
  if (!bands) {
    return { ...spoke, fit: rejection(`it shares no epoch with two bands with ${hub.id}`) };
  }
  const design = new Design(sky, session, rover.geometry);
  return { ...spoke, fit: solveDualFrequency(design, bands, { separation, held }) };
}
