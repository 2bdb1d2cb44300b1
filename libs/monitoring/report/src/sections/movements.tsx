import type { VNode } from 'preact';
import {
  AXES,
  barPath,
  COMPONENT_COLUMNS,
  Crowd,
  dotsPath,
  EstimateCells,
  MODE_COLOURS,
  moment,
  NARROW_PLOT,
  period,
  PlotFrame,
  plottedRangeMm,
  type Point,
  sizeOfMovement,
  Table,
  timeAxis,
  valueScale,
} from '@groundshift/presentation';
import { MODES } from '@groundshift/solutions';
import { type Component, timeOf } from '@groundshift/time-series';
import type { Closeup, ReportStation } from '../report-data';

/** More epochs than these run together, and are drawn as their range. */
const MOST_DOTS = 600;

interface EpochPlotProps {
  station: ReportStation;
  closeup: Closeup;
  component: Component;
  label: string;
}

function EpochPlot({
  station,
  closeup: { span, epochs },
  component,
  label,
}: EpochPlotProps): VNode {
  const axis = timeAxis(span, NARROW_PLOT);
  const samples = epochs.map(({ offsetMm, status }) => ({
    valueMm: offsetMm[component],
    sigmaMm: 0,
    fixed: status === 'fixed',
  }));
  const y = valueScale(axis, ...plottedRangeMm([samples]));
  const [bottom, top] = y.range();
  const marks = (station.movements ?? [])
    .map(({ time }) => timeOf(time))
    .filter((time) => time >= span.start && time < span.end);
  const layers = MODES.flatMap((mode) =>
    ['float', 'fixed'].map((status) => ({
      colour: status === 'fixed' ? MODE_COLOURS[mode] : '#aab4be',
      points: epochs
        .filter((row) => row.mode === mode && row.status === status)
        .map(({ time, offsetMm }): Point => [axis.x(time), y(offsetMm[component])]),
    })),
  ).filter(({ points }) => points.length > 0);
  return (
    <PlotFrame
      title={`${label}, mm`}
      description={`${label} offsets of ${station.id} by epoch`}
      {...{ axis, y }}
    >
      {layers.map(({ colour, points }) => (
        <g stroke={colour}>
          {epochs.length > MOST_DOTS ? (
            <Crowd points={points} />
          ) : (
            <path d={dotsPath(points)} stroke-width={2} />
          )}
        </g>
      ))}
      <path class="step" d={marks.map((time) => barPath(axis.x(time), top, bottom)).join('')} />
    </PlotFrame>
  );
}

/** Steps and creep within sessions, and the positions by epoch around them. */
export function Movements({ stations }: { stations: ReportStation[] }): VNode {
  const rows = stations.flatMap(({ id, movements = [] }) =>
    movements.map((movement) => (
      <tr>
        <th scope="row">{id}</th>
        <td>{movement.kind}</td>
        <td>
          {moment(movement.time)}
          {movement.kind === 'creep' && ` to ${moment(movement.end)}`}
        </td>
        <EstimateCells {...sizeOfMovement(movement)} />
      </tr>
    )),
  );
  const figures = stations.flatMap((station) =>
    (station.closeups ?? []).map((closeup) => (
      <figure>
        <figcaption>
          <strong>{station.id}</strong> <span class="muted">by epoch, {period(closeup.span)}</span>
        </figcaption>
        <div class="side-by-side">
          {AXES.map((part) => (
            <EpochPlot {...part} {...{ station, closeup }} />
          ))}
        </div>
      </figure>
    )),
  );
  return (
    <>
      {rows.length > 0 && (
        <>
          <h3>Within sessions, mm</h3>
          <Table
            label="Movements within sessions"
            columns={['Station', 'Kind', 'Time', ...COMPONENT_COLUMNS]}
          >
            {rows}
          </Table>
        </>
      )}
      {figures}
      {figures.length > 0 && (
        <p class="note">Grey: float epochs. Dashed: the start of a movement within a session.</p>
      )}
    </>
  );
}
