import type { TimeSpan } from '@groundshift/geodesy';
import { unpackWindow, type WindowSolution } from '@groundshift/live';
import { decodeResidualProduct, openSession } from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import type { Movement } from '@groundshift/solutions';
import type { PackedStation } from '@groundshift/stations';
import { liveMovements, type Past, solveLiveMonitor } from './solve-live-monitor';

export { solveStored } from '@groundshift/mixed-mode';

export interface LiveMonitors {
  /** A trailing window. */
  span: TimeSpan;
  grid?: SamplingGrid;
  referenceIntervalS: number;
  product: Uint8Array;
  monitors: (Past & { station: PackedStation })[];
  /** Otherwise only movements are wanted. */
  withPositions: boolean;
}

export function solveLiveMonitors(
  input: LiveMonitors,
): { window?: WindowSolution; movements: Movement[] }[] {
  const { span, grid, referenceIntervalS } = input;
  const session = openSession(decodeResidualProduct(input.product));
  return input.monitors.map(({ station, ...past }) => {
    const monitor = unpackWindow(station, span, grid);
    if (!input.withPositions) return { movements: liveMovements(session, monitor, past) };
    return solveLiveMonitor(session, monitor, { ...past, referenceIntervalS }) ?? { movements: [] };
  });
}
