import { QUANTITIES } from '@groundshift/kernels';
import { type Sights } from '../adjustment/sights';
import { secondBandOf } from '../sky/channels';
import { indexRows } from '../sky/rows';
import { type Carrier, emptyCarrier } from '../station/carrier';
import type { BandPair } from './band-pair';

/** Two bands as the rows of one baseline: each epoch has its first band's rows, then its second's. */
export interface StackedBands {
  sights: Sights;
  carrier: Carrier;
  /** By slot. */
  wavelengthsM: number[];
  /** The stacked row of each row's first band, and of its second. */
  rowsOf: Int32Array[];
}

/**
 * Where the ionosphere cancels, the second band is as good as more satellites, with a clock and arcs of
 * its own. A slip or a gap in one band then costs the other nothing.
 */
export function stackBands(sights: Sights, { first, second, wavelengths }: BandPair): StackedBands {
  const { centre, epochs, passes, epochStart, rowCount } = sights.rows;
  const again = passes.map((pass) => ({ ...pass, channel: secondBandOf(pass.channel) }));
  const rows = indexRows({ centre, epochs, passes: [...passes, ...again] });
  const partials = new Float64Array(rows.rowCount * QUANTITIES);
  const weights = new Float64Array(rows.rowCount);
  const carrier = emptyCarrier(rows.rowCount);
  const rowsOf = [first, second].map((band, place) => {
    const rowOf = new Int32Array(rowCount);
    for (let epoch = 0; epoch < epochs.length; epoch++) {
      const [start, end] = [epochStart[epoch], epochStart[epoch + 1]];
      for (let row = start, to = start + (place === 0 ? start : end); row < end; row++, to++) {
        rowOf[row] = to;
        for (let k = 0; k < QUANTITIES; k++)
          partials[to * QUANTITIES + k] = sights.partials[row * QUANTITIES + k];
        weights[to] = sights.weights[row];
        carrier.phaseM[to] = band.phaseM[row];
        carrier.codeM[to] = band.codeM[row];
        carrier.lockLosses[to] = band.lockLosses[row];
        carrier.halfCycle[to] = band.halfCycle[row];
        carrier.signal[to] = band.signal[row];
        carrier.fadeDb[to] = band.fadeDb?.[row] ?? 0;
      }
    }
    return rowOf;
  });
  return {
    sights: { rows, partials, weights },
    carrier,
    wavelengthsM: [
      ...wavelengths.map(({ firstM }) => firstM),
      ...wavelengths.map(({ secondM }) => secondM),
    ],
    rowsOf,
  };
}
