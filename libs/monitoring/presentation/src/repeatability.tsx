import { type Mode, MODES } from '@groundshift/solutions';
import { improvement, type WrmsMm } from '@groundshift/time-series';
import type { VNode } from 'preact';
import { COMPONENT_COLUMNS, Table } from './cells';
import { AXES, decimal, MODE_LABELS, percent } from './wording';

interface Scatter {
  id: string;
  wrmsMm: Partial<Record<Mode, WrmsMm>>;
}

function rowsOf({ id, wrmsMm }: Scatter): VNode[] {
  const modes = MODES.flatMap((mode): [Mode, WrmsMm][] =>
    wrmsMm[mode] ? [[mode, wrmsMm[mode]]] : [],
  );
  return modes.map(([mode, wrms], index) => (
    <tr class={index > 0 ? 'continued' : undefined}>
      <th scope="row">{index === 0 && id}</th>
      <td>{MODE_LABELS[mode]}</td>
      {AXES.map(({ component }) => (
        <td class="number">{decimal(wrms[component])}</td>
      ))}
      <td class="number">{decimal(wrms.position)}</td>
      <td class="number">
        {mode === 'corrected' && <strong>{percent(improvement(wrmsMm.direct, wrms))}</strong>}
      </td>
    </tr>
  ));
}

export function Repeatability({ stations }: { stations: Scatter[] }): VNode {
  const rows = stations.flatMap(rowsOf);
  if (rows.length === 0) {
    return <p class="empty">WRMS needs three solutions of a station within one GPS week.</p>;
  }
  return (
    <>
      <Table
        label="Repeatability"
        columns={['Station', 'Mode', ...COMPONENT_COLUMNS, '#3D', '#Gain']}
      >
        {rows}
      </Table>
      <p class="note">
        WRMS in mm about each GPS week’s weighted mean, averaged over the weeks. Movement within a
        week counts as scatter. The gain is 1 − corrected / direct, in 3D.
      </p>
    </>
  );
}
