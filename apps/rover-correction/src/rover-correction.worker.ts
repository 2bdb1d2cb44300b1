import { LRUCache } from 'lru-cache';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  decodeResidualProduct,
  openSession,
  solveMonitor,
  solvePair,
} from '@groundshift/mixed-mode';
import type { StationResult } from '@groundshift/solutions';
import { type PackedStation, unpackStation } from '@groundshift/stations';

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
