import type { TimeSpan } from '@groundshift/geodesy';
import type { SolveOptions, StationResult } from '@groundshift/solutions';
import { type PackedStation, unpackStation } from '@groundshift/stations';
import { LRUCache } from 'lru-cache';
import { joinSessions } from '../network/join-sessions';
import { openSession, type Session } from '../network/product';
import { decodeResidualProduct } from '../network/product-codec';
import { solveMonitor } from './solve-monitor';
import { solvePair } from './solve-pair';

/** A residual product as it is stored. The same id always stands for the same bytes. */
export interface PackedProduct {
  id: string;
  bytes: Uint8Array;
}

export interface StoredRequest extends SolveOptions {
  product: PackedProduct;
  /** Those of the sessions around it, if they are to help. */
  around?: PackedProduct[];
  /** Of the stations' data. */
  span: TimeSpan;
  /** One station for a monitor, two for a pair. */
  targets: PackedStation[][];
}

/** Two days of several systems at 30 s have about this many rows. */
const MOST_KEPT_ROWS = 200_000;

/** Opening a session costs more than solving a monitor in it. Several small ones are kept, or one large. */
const sessions = new LRUCache<string, Session>({
  max: 8,
  maxSize: MOST_KEPT_ROWS,
  sizeCalculation: ({ sky }) => Math.min(MOST_KEPT_ROWS, sky.rowCount + 1),
});

function open({ id, bytes }: PackedProduct): Session {
  const session = sessions.get(id) ?? openSession(decodeResidualProduct(bytes));
  sessions.set(id, session);
  return session;
}

/** Solves monitors and pairs from their stored form, in which they travel to a worker thread. */
export function solveStored({
  product,
  around = [],
  span,
  targets,
  ...options
}: StoredRequest): StationResult[] {
  const session = joinSessions(open(product), around.map(open));
  const epochs = new Set(session.sky.epochs);
  return targets.map((stations) => {
    const [first, second] = stations.map((station) => unpackStation(station, span, epochs));
    return stations.length > 1
      ? solvePair(session, first, second, options)
      : solveMonitor(session, first, options);
  });
}
