import type { Warning } from '@groundshift/diagnostics';
import { max } from 'd3-array';
import { countPresent, type RowRange } from '../sky/rows';
import type { ReceivedStation } from '../station/reduce';

export interface Roles<R> {
  /** Absent when no reference has first-band phases. */
  master?: R;
  /** In the table's order. */
  dualFrequency: R[];
  /** The same, the best hub first. */
  hubs: R[];
  warnings: Warning[];
}

/** A master with less of the fullest reference's data is replaced. */
const LEAST_MASTER_SHARE = 0.25;
/** A satellite that the hub lacks is lost to all, so it must be about the fullest. One satellite is 3%. */
const LEAST_HUB_SHARE = 0.985;
/** A reference with less of the fullest one's data is named. */
const NOTEWORTHY_SHARE = 0.75;

function dualFrequencyRows({ reception }: ReceivedStation, { first, end }: RowRange): number {
  const others = Object.values(reception.others);
  let count = 0;
  for (let row = first; row < end; row++) {
    let second = false;
    for (let band = 0; band < others.length; band++)
      second ||= !Number.isNaN(others[band].phaseM[row]);
    if (second && !Number.isNaN(reception.first.phaseM[row])) count++;
  }
  return count;
}

function supplyWarnings(id: string, firstShare: number, dualRows: number): Warning[] {
  const about = (code: string, message: string): Warning[] => [
    { code, station: id, message: `reference ${id} ${message}` },
  ];
  if (firstShare === 0) {
    return about(
      'reference-no-data',
      'has no usable data, so the others serve without it; supply its observations',
    );
  }
  if (dualRows === 0) {
    return about(
      'reference-single-frequency',
      'has no L2 or other second-band phase, so it cannot measure the ionosphere; supply dual-frequency data, or make it a monitor',
    );
  }
  return firstShare < NOTEWORTHY_SHARE
    ? about(
        'reference-incomplete',
        'lacks much of the data that the others have; they serve without it meanwhile',
      )
    : [];
}

/** Who can serve as what, by the data that each reference has within the session. */
export function assignRoles<R extends ReceivedStation>(
  references: R[],
  session: RowRange,
): Roles<R> {
  const supplies = references.map((reference) => ({
    reference,
    first: countPresent(reference.reception.first.phaseM, session),
    dual: dualFrequencyRows(reference, session),
  }));
  const mostFirst = Math.max(1, max(supplies, ({ first }) => first) ?? 0);
  const mostDual = max(supplies, ({ dual }) => dual) ?? 0;
  const dual = supplies.filter((supply) => supply.dual > 0);
  const fullness = (supply: { dual: number }): number =>
    Math.min(LEAST_HUB_SHARE, supply.dual / mostDual);
  const master = supplies.find(({ first }) => first >= LEAST_MASTER_SHARE * mostFirst)?.reference;
  const warnings = supplies.flatMap(({ reference, first, dual }) =>
    supplyWarnings(reference.id, first / mostFirst, dual),
  );
  if (master && master !== references[0]) {
    const message = `the master ${references[0].id} has too little data, so direct solutions are against ${master.id}`;
    warnings.push({ code: 'master-replaced', station: references[0].id, message });
  }
  return {
    master,
    dualFrequency: dual.map(({ reference }) => reference),
    hubs: dual.toSorted((a, b) => fullness(b) - fullness(a)).map(({ reference }) => reference),
    warnings,
  };
}
