import type { VNode } from 'preact';
import { Badge, Table, Weights, decimal } from '@groundshift/presentation';
import { NetworkMap } from '../figures/network-map';
import type { ReportStation } from '../report-data';
import type { States } from '../station-states';

const COLUMNS = [
  'Monitor',
  'Master',
  'Weights α',
  '#Σα² without master',
  '#Noise factor',
  'Polygon',
];

export function Layout({ stations, states }: { stations: ReportStation[]; states: States }): VNode {
  const rows = stations.flatMap(({ id, interpolation }) =>
    interpolation ? (
      <tr>
        <th scope="row">{id}</th>
        <td>{interpolation.master}</td>
        <td class="prose">
          <Weights weights={interpolation.weights} />
        </td>
        <td class="number">{decimal(interpolation.alphaSquares, 2)}</td>
        <td class="number">{decimal(interpolation.noiseFactor, 2)}</td>
        <td>{interpolation.inside ? 'inside' : <Badge tone="warning">outside</Badge>}</td>
      </tr>
    ) : (
      []
    ),
  );
  return (
    <>
      <NetworkMap {...{ stations, states }} />
      {rows.length === 0 ? (
        <p class="empty">
          No monitor has weights: the correction needs three references that are not in a line.
        </p>
      ) : (
        <>
          <Table label="Interpolation weights" columns={COLUMNS}>
            {rows}
          </Table>
          <p class="note">
            An error in a reference’s coordinates reaches a monitor times its α. The noise factor,
            √(1 + Σα²) over all references, is the corrected noise in units of one receiver’s.
          </p>
        </>
      )}
    </>
  );
}
