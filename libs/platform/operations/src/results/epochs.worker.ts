import type { EpochPositions } from '@groundshift/solutions';
import { epochRows, type SeriesOrigin } from '@groundshift/time-series';
import { epochLines } from './epoch-lines';

export { solveStored } from '@groundshift/mixed-mode';

export interface SeriesEpochs {
  name: string;
  epochs: EpochPositions;
  origin: SeriesOrigin;
}

export function writeEpochs({ name, epochs, origin }: SeriesEpochs): string {
  return epochLines(name, epochRows(epochs, origin));
}
