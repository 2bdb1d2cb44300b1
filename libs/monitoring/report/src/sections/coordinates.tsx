import type { VNode } from 'preact';
import {
  Badge,
  decimal,
  DRAWING_ORDER,
  EstimateCells,
  isLevelled,
  LEVELLED_NOTE,
  type Levelling,
  levelling,
  MODE_LABELS,
  moment,
  Table,
} from '@groundshift/presentation';
import { byComponent } from '@groundshift/time-series';
import type { ReportSolution, ReportStation } from '../report-data';
import { latestUsable, mainSolutions } from '../station-solutions';

const COLUMNS = [
  'Station',
  'Solution',
  '#X, m',
  '#Y, m',
  '#Z, m',
  '#East, mm',
  '#North, mm',
  '#Up, mm',
];
const VALUE_COLUMNS = 6;

function Values({ solution, level }: { solution: ReportSolution; level: Levelling }): VNode {
  const { start, end, position, offsetMm, sigmaMm, note } = solution;
  if (!position)
    return (
      <td class="prose muted" colSpan={VALUE_COLUMNS}>
        {note}
      </td>
    );
  return (
    <>
      {position.map((metres) => (
        <td class="number">{decimal(metres, 4)}</td>
      ))}
      <EstimateCells
        value={offsetMm ? byComponent((c) => level((start + end) / 2, c, offsetMm[c])) : null}
        sigma={sigmaMm}
      />
    </>
  );
}

/** A station's rows: each mode of its latest session that has coordinates, the best first. */
function Rows({
  station,
  lastStart,
}: {
  station: ReportStation;
  lastStart: number | undefined;
}): VNode {
  const latest = latestUsable(station.solutions);
  if (!latest) {
    return (
      <tr>
        <th scope="row">{station.id}</th>
        <td class="prose muted" colSpan={COLUMNS.length - 1}>
          No solution. {mainSolutions(station).at(-1)?.note}
        </td>
      </tr>
    );
  }
  const session = station.solutions.filter(({ start }) => start === latest.start);
  const rows = DRAWING_ORDER.toReversed().flatMap((mode) =>
    session.filter((solution) => solution.mode === mode),
  );
  return (
    <>
      {rows.map((solution, i) => (
        <tr class={i > 0 ? 'continued' : undefined}>
          <th scope="row">
            {i === 0 && station.id}
            {i === 0 && latest.start !== lastStart && (
              <div class="note">{moment(latest.start)}</div>
            )}
          </th>
          <td>
            {MODE_LABELS[solution.mode]}{' '}
            {solution.status !== 'fixed' && <Badge tone="warning">{solution.status}</Badge>}
          </td>
          <Values solution={solution} level={levelling(station.analysis)} />
        </tr>
      ))}
    </>
  );
}

export function Coordinates({ stations }: { stations: ReportStation[] }): VNode {
  const lastStart = latestUsable(
    stations.flatMap(({ solutions }) => latestUsable(solutions) ?? []),
  )?.start;
  return (
    <>
      <Table label="Latest coordinates" columns={COLUMNS}>
        {stations.map((station) => (
          <Rows {...{ station, lastStart }} />
        ))}
      </Table>
      {lastStart !== undefined && (
        <p class="note">
          Each monitor’s marker in the session of {moment(lastStart)}, unless another is named, in
          the references’ frame. Solutions are fixed unless marked. East, north and up count from
          the station’s origin; ± is one sigma.
          {stations.some(({ analysis }) => isLevelled(analysis)) && ` ${LEVELLED_NOTE} of them.`}
        </p>
      )}
    </>
  );
}
