import type { Warning } from '@groundshift/diagnostics';
import {
  distanceM,
  type Ecef,
  type Enu,
  fromEnu,
  type TimeSpan,
  toEnu,
} from '@groundshift/geodesy';
import type { OrbitData } from '@groundshift/orbits';
import type { StationData } from '@groundshift/stations';
import { sum } from 'd3-array';
import type { Solution, SolverSettings } from '@groundshift/solutions';
import { locate, markerBelow } from '../baseline/locate';
import { toSolution } from '../baseline/to-solution';
import { allowedReferences } from '../interpolation/reference-choice';
import type { Sky } from '../sky/sky';
import { receive } from '../station/reception';
import { type Base, type ReceivedStation, reduceStation } from '../station/reduce';
import { absolutePosition } from './absolute-position';
import { networkSky } from './network-sky';
import { solveSpoke } from './star';

export interface EstimatedCoordinates {
  position: Ecef;
  sigmaM: Enu;
  status: 'fixed' | 'float';
}

export interface CoordinatesInput {
  span: TimeSpan;
  /** Those without a marker are estimated. */
  references: StationData[];
  orbits: OrbitData;
  settings: SolverSettings;
}

export interface CoordinatesResult {
  estimates: Record<string, EstimatedCoordinates>;
  /** Whether none had coordinates, so that the frame rests on a code position. */
  localFrame: boolean;
  warnings: Warning[];
}

/** More known references than the nearest few add only their own errors. */
const MOST_ANCHORS = 3;
const CODE_POSITION_SIGMA_M: Enu = [2, 2, 4];

/** The weighted mean of the fixed baselines, or of the float ones if none is fixed. */
function combineBaselines(solutions: Solution[]): EstimatedCoordinates | undefined {
  const status = solutions.some((one) => one.status === 'fixed') ? 'fixed' : 'float';
  const best = solutions.flatMap(({ status: own, position, sigmaM }) =>
    own === status && position && sigmaM ? { position, sigmaM } : [],
  );
  if (best.length === 0) return undefined;
  const origin = best[0].position;
  const [east, north, up] = [0, 1, 2].map((axis) => {
    const total = sum(best, ({ sigmaM }) => sigmaM[axis] ** -2);
    const moment = sum(
      best,
      ({ position, sigmaM }) => toEnu(position, origin)[axis] / sigmaM[axis] ** 2,
    );
    // The baselines share the station's own errors, so their mean is no surer than one of them.
    return { meanM: moment / total, sigmaM: Math.sqrt(best.length / total) };
  });
  return {
    position: fromEnu([east.meanM, north.meanM, up.meanM], origin),
    sigmaM: [east.sigmaM, north.sigmaM, up.sigmaM],
    status,
  };
}

function estimateOne(
  sky: Sky,
  span: TimeSpan,
  anchors: Base[],
  station: ReceivedStation,
): EstimatedCoordinates | undefined {
  const nearest = anchors
    .flatMap((anchor) => {
      const rough = locate(sky, station, anchor);
      return rough ? { anchor, lengthM: distanceM(rough, anchor.marker) } : [];
    })
    .sort((a, b) => a.lengthM - b.lengthM);
  return combineBaselines(
    nearest
      .slice(0, MOST_ANCHORS)
      .map(({ anchor }) => toSolution(solveSpoke(sky, span, anchor, station))),
  );
}

/** The first reference whose codes give a position. */
function codeDatum(
  { span, orbits, settings }: CoordinatesInput,
  references: StationData[],
): { id: string; position: Ecef } | undefined {
  for (const { id, observations, equipment } of references) {
    const antenna = absolutePosition(observations, orbits, { span, systems: settings.systems });
    if (antenna) return { id, position: markerBelow(antenna, equipment) };
  }
  return undefined;
}

/**
 * Coordinates for the references that have none, from dual-frequency baselines to those that do. If
 * none has any, the master is held at its code position.
 */
export function estimateReferenceCoordinates(input: CoordinatesInput): CoordinatesResult {
  const { span, settings } = input;
  const preferred = new Set([
    ...allowedReferences(input.references, settings),
    ...input.references,
  ]);
  const localFrame = input.references.every(({ marker }) => !marker);
  const datum = localFrame ? codeDatum(input, [...preferred]) : undefined;
  const references = [...preferred].map((one) =>
    one.id === datum?.id ? { ...one, marker: datum.position } : one,
  );
  const markers = references.flatMap(({ marker }) => (marker ? [marker] : []));
  const estimates = new Map<string, EstimatedCoordinates>();
  const warnings: Warning[] = [];
  if (datum) {
    estimates.set(datum.id, {
      position: datum.position,
      sigmaM: CODE_POSITION_SIGMA_M,
      status: 'float',
    });
    const message = `no reference has coordinates, so ${datum.id} is held at its code position. The frame is local: displacements are right, but all coordinates share an error of a few metres`;
    warnings.push({ code: 'local-frame', station: datum.id, message });
  }
  if (markers.length > 0) {
    const { sky } = networkSky({
      ...input,
      session: span,
      window: span,
      markers,
      monitorGrids: [],
    });
    const received = references.map(({ observations, ...rest }) => ({
      ...rest,
      reception: receive(sky, observations),
    }));
    const anchors = received.flatMap((one) =>
      one.marker ? reduceStation(sky, one, one.marker) : [],
    );
    for (const station of received.filter(({ marker }) => !marker)) {
      const estimate = estimateOne(sky, span, anchors, station);
      if (estimate) estimates.set(station.id, estimate);
    }
  }
  for (const { id } of references.filter(({ id, marker }) => !marker && !estimates.has(id))) {
    const message = `reference ${id} has no coordinates, and they could not be estimated: that needs orbits, and dual-frequency data that it shares with a reference that has coordinates. Give them in the station table`;
    warnings.push({ code: 'reference-without-coordinates', station: id, message });
  }
  return { estimates: Object.fromEntries(estimates), localFrame, warnings };
}
