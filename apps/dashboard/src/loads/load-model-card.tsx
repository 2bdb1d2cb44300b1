import { greatest } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { LoadModelView, LoadView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { DAY_S, type TimeSpan } from '@groundshift/geodesy';
import {
  decimal,
  Estimate,
  MODE_COLOURS,
  moment,
  plottedRangeMm,
  Table,
} from '@groundshift/presentation';
import { type Axis, byComponent, type ByComponent } from '@groundshift/time-series';
import { type Datum, INK, type Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { type Part, partsOf, valueIn } from '../series/axes';
import { useList, useResource } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { gpsTime } from '../time';

interface ModelProps {
  model: LoadModelView;
  parts: Part[];
}

function Figures({ model, parts }: ModelProps): VNode {
  const row = (
    name: string,
    detail: string,
    value: ByComponent | null,
    sigma: ByComponent | null,
  ): VNode | null =>
    value &&
    sigma && (
      <tr>
        <th scope="row" class="prose">
          {name} <small>{detail}</small>
        </th>
        {parts.map((part) => (
          <td class="number">
            <Estimate {...part.of({ value, sigma })} />
          </td>
        ))}
      </tr>
    );
  return (
    <Table
      label="The model of loads"
      columns={['Quantity', ...parts.map(({ key }) => `#${key[0].toUpperCase()}${key.slice(1)}`)]}
    >
      {row(
        'Unexplained now, mm',
        'The mean of the last 14 days',
        model.residual_mm,
        model.residual_uncertainty_mm,
      )}
      {model.responses.map(({ load, unit, curve }) => {
        const top = curve.at(-1);
        const detail = `From ${decimal(curve.at(0)?.value, 1)} to ${decimal(top?.value, 1)} ${unit}`;
        return (
          top && row(`Response to ${load}, mm`, detail, top.displacement_mm, top.uncertainty_mm)
        );
      })}
      {row(
        'Trend, mm/yr',
        'What neither loads nor seasons explain',
        model.trend_mm_per_year,
        model.trend_uncertainty_mm_per_year,
      )}
    </Table>
  );
}

function Charts({
  model: { days, fitted_until },
  part,
}: {
  model: LoadModelView;
  part: Part;
}): VNode {
  const [zoom, onZoom] = useState<TimeSpan>();
  const charts = useMemo(() => {
    const column = (of: (day: (typeof days)[number]) => ByComponent): Datum[] =>
      days.map((day) => [gpsTime(day.time), valueIn(part, of(day))]);
    const measured = column(({ model_mm, residual_mm }) =>
      byComponent((c) => model_mm[c] + residual_mm[c]),
    );
    const chartOf = (
      title: string,
      dots: Datum[],
      line: Datum[],
    ): { title: string; range: [number, number]; paint: (pen: Pen) => void } => ({
      title,
      range: plottedRangeMm([dots.map(([, valueMm]) => ({ valueMm, sigmaMm: 0, fixed: true }))]),
      paint(pen) {
        pen.markers(dots, { colour: MODE_COLOURS.corrected, size: 2.6, shape: 'dot' });
        pen.line(line, { colour: INK, width: 1.2 });
        pen.rule(gpsTime(fitted_until ?? ''), { colour: INK, dashed: true });
      },
    });
    return [
      chartOf(
        `${part.label}: measured and modelled`,
        measured,
        column(({ model_mm }) => model_mm),
      ),
      chartOf(
        'What the model leaves',
        column(({ residual_mm }) => residual_mm),
        column(() => byComponent(() => 0)),
      ),
    ];
  }, [days, part.key]);
  const span = zoom ?? {
    start: gpsTime(days[0].time) - DAY_S,
    end: gpsTime(days[days.length - 1].time) + DAY_S,
  };
  return (
    <>
      {charts.map(({ title, ...chart }) => (
        <figure>
          <figcaption>
            <strong>{title}, mm</strong>
          </figcaption>
          <TimeChart description={title} {...chart} {...{ span, onZoom }} />
        </figure>
      ))}
    </>
  );
}

function Model({ model, parts }: ModelProps): VNode {
  const [key, setKey] = useState<Part['key']>();
  const swing = (part: Part): number => {
    const values = model.days.map(({ model_mm }) => valueIn(part, model_mm));
    return Math.max(...values) - Math.min(...values);
  };
  if (model.fitted_until === null)
    return <Empty title="No model yet">{model.notes.join(' ')}</Empty>;
  const part = parts.find((one) => one.key === key) ?? greatest(parts, swing) ?? parts[0];
  return (
    <>
      <Figures {...{ model, parts }} />
      <div class="legend">
        <Segments
          label="Component"
          options={parts.map((one) => [one.key, one.label] as const)}
          value={part.key}
          onChange={setKey}
        />
      </div>
      <Charts {...{ model, part }} />
      <p class="note">
        {counted(model.fitted_days, 'day')} before {moment(model.fitted_until)} are fitted (dashed
        line), and the later ones are predicted. {model.notes.join(' ')}
      </p>
    </>
  );
}

/** Shown only in a network that has loads. */
export function LoadModelCard({ path, axis }: { path: string; axis?: Axis | null }): VNode {
  const hasLoads = Boolean(useList<LoadView>(useNetwork().path('loads')).data?.length);
  const query = useResource<LoadModelView>(`${path}/load-model`, { enabled: hasLoads });
  if (!hasLoads) return <></>;
  return (
    <Card title="Because of what" about="The displacement fitted on loads, seasons and time">
      <Loaded query={query}>{(model) => <Model model={model} parts={partsOf(axis)} />}</Loaded>
    </Card>
  );
}
