import { extent, least } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { LoadView, ReadingView } from '@groundshift/contracts';
import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { decimal } from '@groundshift/presentation';
import { LOAD_KINDS } from '@groundshift/time-series';
import type { Datum, Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { spanQuery } from '../series/view-span';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { gpsTime, siteMoment } from '../time';

const COLOUR = '#00806b';
const FIRST_SHOWN = 2;
/** A line is broken where the readings pause for longer. */
const LONGEST_LINE_S = 15 * DAY_S;

interface Shared {
  span: TimeSpan;
  pointed?: GpsTime;
  onPoint?: (time: GpsTime | undefined) => void;
  onZoom: (span?: TimeSpan) => void;
}

export function LoadChart({ load, pointed, ...chart }: Shared & { load: LoadView }): VNode {
  const { name, kind, unit } = load;
  const { span } = chart;
  const isDaily = span.end - span.start > 40 * DAY_S;
  const isDense =
    load.readings > (gpsTime(load.last ?? '') - gpsTime(load.first ?? '')) / DAY_S + 2;
  const average = isDaily ? '24h' : '1h';
  const path = useNetwork().path('loads', name, 'readings');
  const { data, error } = useList<ReadingView>(
    withQuery(path, { ...spanQuery(span), average, limit: 10_000 }),
    { keepPrevious: true },
  );
  const { readings, range, paint } = useMemo(() => {
    const readings = (data ?? []).map(({ time, value }): Datum => [gpsTime(time), value]);
    const [low = 0, high = 1] = extent(readings, ([, value]) => value);
    const padding = (high - low) / 12 || 0.5;
    const paint = (pen: Pen): void => {
      if (kind === 'rainfall') {
        const width = Math.min(
          Math.max(0.8 * pen.widthOf(isDaily || !isDense ? DAY_S : HOUR_S), 1),
          24,
        );
        for (const [time, value] of readings)
          if (value !== 0)
            pen.line(
              [
                [time, 0],
                [time, value],
              ],
              { colour: COLOUR, width },
            );
        return;
      }
      const breaks = readings.flatMap(([time], i) =>
        i === 0 || time - readings[i - 1][0] > LONGEST_LINE_S ? i : [],
      );
      for (const [run, start] of breaks.entries())
        pen.line(readings.slice(start, breaks.at(run + 1)), { colour: COLOUR, width: 1.4 });
      if (readings.length < 100) pen.markers(readings, { colour: COLOUR, size: 4, shape: 'dot' });
    };
    return {
      readings,
      paint,
      range: [kind === 'rainfall' ? 0 : low - padding, high + padding] as const,
    };
  }, [data, kind]);
  const nearest = pointed !== undefined && least(readings, ([time]) => Math.abs(time - pointed));
  const per = kind === 'rainfall' ? (isDaily || !isDense ? ' a day' : ' an hour') : '';
  return (
    <figure class="load">
      <figcaption>
        <strong>{[name, unit && unit + per].filter(Boolean).join(', ')}</strong>{' '}
        <span class="muted">
          {error?.message ??
            (data?.length === 0
              ? 'No readings in this period'
              : nearest && `${siteMoment(nearest[0])} · ${decimal(nearest[1], 2)}`)}
        </span>
      </figcaption>
      <TimeChart description={`${name} over time`} {...{ range, paint }} {...chart} />
    </figure>
  );
}

/** The network's loads on the time axis of a series. */
export function LoadCharts(shared: Shared): VNode {
  const loads = useList<LoadView>(useNetwork().path('loads')).data ?? [];
  const [chosen, setChosen] = useState<string[]>();
  const { start, end } = shared.span;
  const present = loads.filter(
    ({ first, last }) => gpsTime(first ?? '') < end && gpsTime(last ?? '') > start,
  );
  const oneOfEachKind = LOAD_KINDS.flatMap(
    (kind) => present.find((load) => load.kind === kind)?.name ?? [],
  );
  const shown = chosen ?? oneOfEachKind.slice(0, FIRST_SHOWN);
  if (loads.length === 0) return <></>;
  return (
    <>
      {loads
        .filter(({ name }) => shown.includes(name))
        .map((load) => (
          <LoadChart key={load.name} load={load} {...shared} />
        ))}
      <div class="legend choices" role="group" aria-label="Loads">
        {loads.map(({ name }) => (
          <label class="check" key={name}>
            <input
              type="checkbox"
              checked={shown.includes(name)}
              onChange={() =>
                setChosen(
                  shown.includes(name) ? shown.filter((one) => one !== name) : [...shown, name],
                )
              }
            />{' '}
            {name}
          </label>
        ))}
      </div>
    </>
  );
}
