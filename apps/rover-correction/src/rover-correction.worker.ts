import { LRUCache } from 'lru-cache';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { unpackWindow, type WindowSolution } from '@groundshift/live';
import {
  decodeResidualProduct,
  openSession,
  solveMonitor,
  solvePair,
} from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { type Movement, movementsOf, type StationResult } from '@groundshift/solutions';
import { type PackedStation, unpackStation } from '@groundshift/stations';
import { solveLiveMonitor } from './solve-live-monitor';

export interface MonitorsToSolve {
  span: TimeSpan;
  productId: string;
  product: Uint8Array;
  /** One station for a monitor, two for a pair. */
  targets: PackedStation[][];
}

/** Jobs come in the order of their sessions, so few are in work at a time. */
const OPEN_SESSIONS = 2;

const sessions = new LRUCache<string, ReturnType<typeof openSession>>({ max: OPEN_SESSIONS });

export function solveMonitors({
  span,
  productId,
  product,
  targets,
}: MonitorsToSolve): StationResult[] {
  const session = sessions.get(productId) ?? openSession(decodeResidualProduct(product));
  sessions.set(productId, session);
  const epochs = new Set(session.sky.epochs);
  return targets.map((stations) => {
    const [first, second] = stations.map((station) => unpackStation(station, span, epochs));
    return stations.length > 1 ? solvePair(session, first, second) : solveMonitor(session, first);
  });
}

export interface LiveMonitors {
  /** A trailing window. */
  span: TimeSpan;
  grid?: SamplingGrid;
  referenceIntervalS: number;
  product: Uint8Array;
  /** Each with the last epoch that has been solved. */
  monitors: { station: PackedStation; after: GpsTime }[];
  /** Otherwise only movements are wanted. */
  withPositions: boolean;
}

export function solveLiveMonitors(
  input: LiveMonitors,
): { window?: WindowSolution; movements: Movement[] }[] {
  const { span, grid, referenceIntervalS } = input;
  const session = openSession(decodeResidualProduct(input.product));
  return input.monitors.map(({ station, after }) => {
    const monitor = unpackWindow(station, span, grid);
    if (!input.withPositions)
      return { movements: movementsOf(solveMonitor(session, monitor).solutions) };
    return solveLiveMonitor(session, monitor, { after, referenceIntervalS }) ?? { movements: [] };
  });
}
