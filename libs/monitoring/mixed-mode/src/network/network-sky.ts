import type { Warning } from '@groundshift/diagnostics';
import { median } from '@groundshift/estimation';
import type { Ecef, TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';
import {
  type OrbitData,
  OrbitSource,
  screenEphemerides,
  sliceOrbitData,
} from '@groundshift/orbits';
import type { SolverSettings } from '@groundshift/solutions';
import type { StationData } from '@groundshift/stations';
import { greatest } from 'd3-array';
import { networkEpochs } from '../sky/epochs';
import { layOutSky, trackedSlots } from '../sky/passes';
import { openSky, type Sky } from '../sky/sky';
import { orbitWarnings } from './orbit-warnings';

export interface SkyRequest {
  session: TimeSpan;
  window: TimeSpan;
  references: StationData[];
  /** Of the references that have coordinates. */
  markers: Ecef[];
  orbits: OrbitData;
  settings: SolverSettings;
  monitorGrids: SamplingGrid[];
}

/** The sky that the references saw over a window, and the orbits that it was made from. */
export function networkSky(request: SkyRequest): {
  sky: Sky;
  orbits: OrbitData;
  warnings: Warning[];
} {
  const { session, window, references, markers, settings } = request;
  const { ephemerides, precise } = sliceOrbitData(request.orbits, window);
  const observations = references.map((reference) => reference.observations);
  const slots = trackedSlots(observations, settings.systems, { ephemerides, precise });
  const tracked = new Set(slots.map(({ satellite }) => satellite));
  const isTracked = ({ satellite }: { satellite: string }): boolean => tracked.has(satellite);
  const { kept, contradicted } = screenEphemerides(ephemerides.filter(isTracked));
  const orbits = { ephemerides: kept, precise: precise.filter(isTracked) };
  const source = new OrbitSource(orbits);

  // The median, so that one reference with wild coordinates does not tilt the mask.
  const along = (axis: number): number => median(markers.map((marker) => marker[axis]));
  const centre: Ecef = [along(0), along(1), along(2)];
  const epochs = networkEpochs(observations, window, request.monitorGrids);
  const place = { centre, elevationMaskDeg: settings.elevationMaskDeg };
  const sky = openSky(layOutSky(place, epochs, slots, source), source);
  const fullest = greatest(observations, ({ tracks }) => tracks.length);
  const warnings =
    fullest && orbitWarnings(fullest, { slots, session, orbits: source, contradicted });
  return { sky, orbits, warnings: warnings ?? [] };
}
