import { DAY_S } from '@groundshift/geodesy';
import type { SolverSettings } from '@groundshift/solutions';
import { type Network, solveSessions } from './network.fixture';

/** Every movement that any mode of any station reports on a network, in sessions of one length. */
export function reportedMovements(
  network: Network,
  lengthS = DAY_S,
  changes: Partial<SolverSettings> = {},
) {
  return solveSessions(network, lengthS, changes).flatMap(({ references, results }) =>
    [
      ...Object.entries(references).map(([id, solution]) => ({ id, solutions: [solution] })),
      ...Object.entries(results).map(([id, { solutions }]) => ({ id, solutions })),
    ].flatMap(({ id, solutions }) =>
      solutions.flatMap(({ mode, status, movements = [] }) =>
        movements.map((one) => ({ id, mode, status, ...one })),
      ),
    ),
  );
}
