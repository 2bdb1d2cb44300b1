import { LRUCache } from 'lru-cache';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  decodeResidualProduct,
  openSession,
  solveMonitor,
  solvePair,
} from '@groundshift/mixed-mode';
import type { EpochPositions } from '@groundshift/solutions';
import { type PackedStation, unpackStation } from '@groundshift/stations';

export interface EpochsToSolve {
  span: TimeSpan;
  productId: string;
  product: Uint8Array;
  /** One station for a monitor, two for a pair. */
  stations: PackedStation[];
}

/** Opening a session costs more than solving a monitor in it, and readers come back to the latest. */
const sessions = new LRUCache<string, ReturnType<typeof openSession>>({ max: 2 });

export function solveEpochs(input: EpochsToSolve): EpochPositions | undefined {
  const { span, productId, product, stations } = input;
  const session = sessions.get(productId) ?? openSession(decodeResidualProduct(product));
  sessions.set(productId, session);
  const epochs = new Set(session.sky.epochs);
  const data = stations.map((station) => unpackStation(station, span, epochs));
  const options = { epochs: true };
  const result =
    data.length > 1
      ? solvePair(session, data[0], data[1], options)
      : solveMonitor(session, data[0], options);
  return result.epochs;
}
