import type { GpsTime } from '@groundshift/geodesy';
import { type EpochPositions, MODES_BEST_FIRST } from '@groundshift/solutions';
import { least, max } from 'd3-array';
import type { ModeFit } from '../baseline/to-solution';
import { epochPositions } from '../movement/epoch-positions';

/** A mode that has a smaller share of the fullest one's epochs would leave most of the session unseen. */
const LEAST_SHARE_OF_EPOCHS = 0.5;

/** The positions by epoch in a station's best mode: a fixed one before a float one. */
export function bestEpochs(fits: ModeFit[], from?: GpsTime): EpochPositions | undefined {
  const solved = fits.flatMap((one) =>
    one.fit.status === 'rejected' ? [] : { one, fit: one.fit },
  );
  const most = max(solved, ({ fit }) => fit.epochs) ?? 0;
  const best = least(
    solved.filter(({ fit }) => fit.epochs >= LEAST_SHARE_OF_EPOCHS * most),
    ({ one, fit }) =>
      MODES_BEST_FIRST.indexOf(one.mode) + (fit.status === 'fixed' ? 0 : MODES_BEST_FIRST.length),
  );
  return best && epochPositions(best.one, best.fit, from);
}
