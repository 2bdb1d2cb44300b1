import { distanceM, type Ecef, type TimeSpan } from '@groundshift/geodesy';
import { type Findings, findingsOf } from '../baseline/attempt';
import { pairBands } from '../baseline/band-pair';
import { rejection } from '../baseline/baseline';
import { type DualFit, dualFrequencyErrors, solveDualFrequency } from '../baseline/dual-frequency';
import type { Fit } from '../baseline/fit';
import { weighReferenceBands } from '../baseline/ionosphere-weighting';
import { locate } from '../baseline/locate';
import { separationBetween } from '../baseline/separation';
import type { ModeFit } from '../baseline/to-solution';
import type { Lead } from '../movement/search';
import type { Sky } from '../sky/sky';
import { type Base, type ReceivedStation, reduceStation } from '../station/reduce';
import { referenceResiduals, type Residuals } from './residuals';

/** A reference with the coordinates that it is held at, if it has any. */
export interface ReceivedReference extends ReceivedStation {
  marker?: Ecef;
}

/** Several stars may be held at once, and a whole fit of a day at a high rate takes 50 MB. */
export interface SpokeFit extends Omit<Fit, 'attempt'> {
  attempt: Findings;
  /** Over all the sky's rows. */
  residuals: Residuals;
}

/** The baseline from the hub to another reference, which is reduced at its marker unless its codes deny that. */
export interface Spoke extends ModeFit<SpokeFit> {
  id: string;
}

/** Differential codes are better than this; and beyond it, the satellites' motion would look like slips. */
const FARTHEST_START_M = 5;

function spokeFitOf({ attempt, bands, unambiguousM, ...figures }: DualFit, sky: Sky): SpokeFit {
  return {
    ...figures,
    attempt: findingsOf(attempt),
    residuals: referenceResiduals(unambiguousM(), bands, sky),
  };
}

export function solveSpoke(
  sky: Sky,
  session: TimeSpan,
  hub: Base,
  reference: ReceivedReference,
  lead?: Lead,
): Spoke {
  const { id, marker } = reference;
  const located = locate(sky, reference, hub);
  const held = marker !== undefined && (!located || distanceM(marker, located) <= FARTHEST_START_M);
  const origin = (held ? marker : located) ?? hub.marker;
  const separation = separationBetween(origin, hub.marker);
  const weighting = weighReferenceBands(separation.distanceM);
  const hidden = dualFrequencyErrors({ separation, weighting });
  const request = {
    mimickingM: hidden.ionosphereM,
    session,
    separation,
    weighting,
    held,
    lead,
  };
  const spoke = {
    id,
    mode: 'dual' as const,
    origin,
    references: [hub.id],
    hidden,
  };
  const rover = reduceStation(sky, reference, origin);
  const bands = (held || located) && pairBands(sky, rover, hub);
  if (!bands) {
    return { ...spoke, fit: rejection(`it shares no epoch with two bands with ${hub.id}`) };
  }
  const fit = solveDualFrequency(rover.sights, bands, request);
  return { ...spoke, fit: fit.status === 'rejected' ? fit : spokeFitOf(fit, sky) };
}
