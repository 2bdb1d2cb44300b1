import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import { MOST_SIGNALS } from '@groundshift/kernels';
import { REFERENCES_FOR_CORRECTION } from '@groundshift/solutions';
import { greatest, sum } from 'd3-array';
import { countPresent, type RowRange, type Rows, rowsWithin } from '../sky/rows';
import type { Sky } from '../sky/sky';
import { type Carrier, cropCarrier, emptyCarrier } from '../station/carrier';
import { phaseCentreOf } from '../station/reduce';
import type { NetworkReference } from './product';
import {
  type HeldReference,
  type ReferenceNetwork,
  solveStar,
  type Star,
} from './reference-network';
import { removeClocks, type Residuals } from './residuals';

export interface NetworkResiduals {
  references: NetworkReference[];
  patchedHub?: Carrier;
  warnings: Warning[];
}

/** The sky that the network was solved on, and the session's own rows within it. */
interface Layouts {
  sky: Sky;
  session: TimeSpan;
  rows: Rows;
}

type StarResiduals = Map<string, Residuals & { fixedShare: number }>;

/** Fewer epochs make no arc, and are not worth a second set of baselines. */
const FEWEST_LOST_EPOCHS = 5;
/** A signal that no station has, so that every arc ends where the phases pass to another reference. */
const STAND_IN_SIGNAL = MOST_SIGNALS - 1;

/** Each reference's residuals against a star's hub, whose own are zero. */
function starResiduals(
  { hub, spokes }: Star,
  references: HeldReference[],
  { sky, session, rows }: Layouts,
): StarResiduals {
  const { first, end } = rowsWithin(sky, session);
  const baselines = spokes.flatMap(({ id, fit, origin }) => {
    // Residuals must be about the held coordinates; a reference that is metres from them has none.
    const held = references.find((reference) => reference.id === id)?.marker === origin;
    if (fit.status === 'rejected' || !held) return [];
    return {
      id,
      residualM: fit.residuals.residualM.slice(first, end),
      ionosphereM: fit.residuals.ionosphereM.slice(first, end),
      fixedShare: fit.fixedShare,
    };
  });
  removeClocks(rows, baselines);
  const zeros = (): Float64Array => new Float64Array(rows.rowCount);
  const own = { id: hub.id, residualM: zeros(), ionosphereM: zeros(), fixedShare: 1 };
  const usable = baselines.filter(({ residualM }) => residualM.some(Number.isFinite));
  return new Map([own, ...usable].map(({ id, ...residuals }) => [id, residuals]));
}

/**
 * Where the hub has no data and enough others have, another reference stands in for it. As the weights
 * sum to one, the corrected phases do not depend on which reference they count from.
 */
function patchHub(
  { hub, references }: ReferenceNetwork,
  residuals: StarResiduals,
  layouts: Layouts,
): Carrier | undefined {
  const { sky, session, rows } = layouts;
  const range = rowsWithin(sky, session);
  const has = ({ phaseM }: Carrier, { first, end }: RowRange): boolean =>
    countPresent(phaseM, { first: range.first + first, end: range.first + end }) > 0;
  const others = references.filter(({ id }) => id !== hub.id);
  const lost = rows.epochs
    .map((_, epoch) => ({ first: rows.epochStart[epoch], end: rows.epochStart[epoch + 1] }))
    .filter((epoch) => !has(hub.first, epoch))
    .filter(
      (epoch) =>
        others.filter(({ reception }) => has(reception.first, epoch)).length >=
        REFERENCES_FOR_CORRECTION,
    );
  const standIn = greatest(others, ({ reception }) =>
    sum(lost, (epoch) => Number(has(reception.first, epoch))),
  );
  if (!standIn || lost.length < FEWEST_LOST_EPOCHS) return undefined;

  const star = solveStar(sky, session, standIn.id, others);
  const second = starResiduals(star, others, layouts);
  const patched = emptyCarrier(rows.rowCount);
  const putIn = (source: Carrier, { first, end }: RowRange): void => {
    for (const column of Object.keys(patched) as (keyof Carrier)[]) {
      patched[column].set(source[column]?.subarray(first, end) ?? [], first);
    }
  };
  putIn(cropCarrier(hub.first, range), { first: 0, end: rows.rowCount });
  const source = cropCarrier(star.hub.first, range);
  for (const { first, end } of lost) {
    putIn(source, { first, end });
    patched.signal.fill(STAND_IN_SIGNAL, first, end);
    for (const [id, own] of residuals) {
      for (const column of ['residualM', 'ionosphereM'] as const) {
        own[column]
          .fill(NaN, first, end)
          .set(second.get(id)?.[column].subarray(first, end) ?? [], first);
      }
    }
  }
  return patched;
}

export function networkResiduals(network: ReferenceNetwork, layouts: Layouts): NetworkResiduals {
  const { hub, spokes, references } = network;
  const residuals = starResiduals(network, references, layouts);
  const patchedHub = patchHub(network, residuals, layouts);
  const warnings = spokes
    .filter(({ id }) => !residuals.has(id))
    .map(({ id, fit }) => {
      const reason = fit.status === 'rejected' ? fit.reason : 'its integers could not be validated';
      const message = `the baseline from ${hub.id} to reference ${id} gives no residuals: ${reason}; check that reference's data and coordinates`;
      return { code: 'reference-unfixed', station: id, message };
    });
  return {
    references: references.flatMap((reference) => {
      const { id, marker, movedM2, doubts } = reference;
      const own = residuals.get(id);
      return own
        ? { ...own, id, marker, movedM2, doubts, phaseCentre: phaseCentreOf(reference) }
        : [];
    }),
    patchedHub,
    warnings,
  };
}
