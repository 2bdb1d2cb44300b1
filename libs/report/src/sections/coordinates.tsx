import type { VNode } from 'preact';
import { Badge, Table } from '../cells';
import type { ReportStation } from '../report-data';
import { latestUsable, mainSolutions } from '../station-solutions';
import { AXES, decimal, moment } from '../wording';

const COLUMNS = ['Station', 'Session', 'Solution', '#X, m', '#Y, m', '#Z, m', '#σ E / N / U, mm'];

function Row({ station }: { station: ReportStation }): VNode {
  const solutions = mainSolutions(station);
  const latest = latestUsable(solutions);
  if (!latest?.position) {
    return (
      <tr>
        <th scope="row">{station.id}</th>
        <td class="prose muted" colSpan={COLUMNS.length - 1}>
          No solution. {solutions.at(-1)?.note}
        </td>
      </tr>
    );
  }
  return (
    <tr>
      <th scope="row">{station.id}</th>
      <td>{moment(latest.start)}</td>
      <td>
        {latest.mode}, {latest.status === 'fixed' ? 'fixed' : <Badge tone="warning">float</Badge>}
      </td>
      {latest.position.map((metres) => (
        <td class="number">{decimal(metres, 4)}</td>
      ))}
      <td class="number">
        {AXES.map(({ component }) => decimal(latest.sigmaMm?.[component])).join(' / ')}
      </td>
    </tr>
  );
}

export function Coordinates({ stations }: { stations: ReportStation[] }): VNode {
  return (
    <>
      <Table label="Latest coordinates" columns={COLUMNS}>
        {stations.map((station) => (
          <Row station={station} />
        ))}
      </Table>
      <p class="note">
        Each monitor’s marker in its latest solved session, in the references’ frame.
      </p>
    </>
  );
}
