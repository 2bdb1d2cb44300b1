import { keepPreviousData, useQuery } from '@tanstack/preact-query';
import { least, sort } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AnalysisView, PlotView, StationView } from '@groundshift/contracts';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { plottedRangeMm, signed } from '@groundshift/presentation';
import { type ByComponent, urgencyOf } from '@groundshift/time-series';
import { type Datum, type Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { DownloadButton } from '../controls/buttons';
import { NATURAL_ORDER } from '../controls/data-table';
import { Segments, Select } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { LoadCharts } from '../loads/load-charts';
import { withQuery } from '../server/address';
import { read } from '../server/request';
import { useNetwork, useStations } from '../shell/network-context';
import { setQuery, useRoute } from '../shell/route';
import { sessionSeconds, siteMoment, zoneNote } from '../time';
import { partsOf } from './axes';
import { type Sample, samplesOf, spanOfPlots, unbrokenRuns } from './samples';
import { spanQuery, useZoom } from './view-span';
import { useZeroDate, ZeroDateField } from './zero-date';
import { ZoomControls } from './zoom-controls';

/** After Okabe and Ito. More lines than colours could not be told apart. */
const COLOURS = [
  '#0a64a4',
  '#d55e00',
  '#009e73',
  '#b35c93',
  '#e69f00',
  '#17232e',
  '#56b4e9',
  '#7a5c00',
];
const FIRST_CHOSEN = 4;
const MOST_POINTS = 1500;
const FRAMES = [
  ['enu', 'East, north'],
  ['axes', 'Along, across'],
] as const;

interface Curve {
  station: StationView;
  plot: PlotView;
  zeroMm: ByComponent | null;
}

interface ChartProps {
  label: string;
  lines: { id: string; colour: string; samples: Sample[] }[];
  span: TimeSpan;
  sessionS: number;
  pointed: GpsTime | undefined;
  onPoint: (time: GpsTime | undefined) => void;
  onZoom: (span?: TimeSpan) => void;
}

function LinesChart({ label, lines, sessionS, pointed, ...chart }: ChartProps): VNode {
  const { range, paint } = useMemo(() => {
    const paint = (pen: Pen): void => {
      const size = Math.min(Math.max(pen.widthOf(sessionS) / 2, 2), 5);
      const data = (samples: Sample[]): Datum[] =>
        samples.map(({ time, valueMm }) => [time, valueMm]);
      for (const { colour, samples } of lines) {
        const fixed = samples.filter((one) => one.fixed);
        for (const run of unbrokenRuns(fixed, Math.max(1.5 * sessionS, 12 / pen.widthOf(1))))
          pen.line(data(run), { colour, width: 1.2 });
        pen.markers(data(fixed), { colour, size, shape: 'dot' });
        pen.markers(data(samples.filter((one) => !one.fixed)), {
          colour,
          size: 4,
          shape: 'dot',
          hollow: true,
        });
      }
    };
    return { paint, range: plottedRangeMm(lines.map(({ samples }) => samples)) };
  }, [lines, sessionS]);
  const readings = lines.flatMap(({ id, samples }) => {
    const nearest =
      pointed === undefined ? undefined : least(samples, ({ time }) => Math.abs(time - pointed));
    return nearest ? `${id} ${signed(nearest.valueMm)}` : [];
  });
  return (
    <figure>
      <figcaption>
        <strong>{label}, mm</strong>{' '}
        {pointed !== undefined && (
          <span class="muted">{[siteMoment(pointed), ...readings].join(' · ')}</span>
        )}
      </figcaption>
      <TimeChart
        description={`${label} offsets of the chosen stations`}
        {...{ range, paint }}
        {...chart}
      />
    </figure>
  );
}

function useCurves(
  chosen: StationView[],
  span: TimeSpan | undefined,
  zero: string | null,
): ReturnType<typeof useQuery<Curve[]>> {
  const { path } = useNetwork();
  return useQuery({
    queryKey: [path('compare'), chosen.map(({ id, motion }) => [id, motion?.last]), span, zero],
    queryFn: ({ signal }) =>
      Promise.all(
        chosen.map(async (station): Promise<Curve> => {
          const base = path('stations', station.id);
          const query = { mode: station.motion?.mode, max_points: MOST_POINTS, ...spanQuery(span) };
          const from = zero
            ? await read<AnalysisView>(withQuery(`${base}/analysis`, { from: zero }), signal)
            : station.motion;
          return {
            station,
            plot: await read<PlotView>(withQuery(`${base}/plot`, query), signal),
            zeroMm: from?.datum_mm ?? null,
          };
        }),
      ),
    placeholderData: keepPreviousData,
  });
}

function Comparison({ chosen }: { chosen: StationView[] }): VNode {
  const { network, path } = useNetwork();
  const sessionS = sessionSeconds(network.session);
  const [zoom, onZoom] = useZoom(sessionS);
  const zero = useZeroDate();
  const [frame, setFrame] = useState<'enu' | 'axes'>('axes');
  const [pointed, onPoint] = useState<GpsTime>();
  const hasAxes = chosen.every(({ axis }) => axis);
  const isTurned = hasAxes && frame === 'axes';
  const whole = spanOfPlots(
    useCurves(chosen, undefined, zero).data?.map(({ plot }) => plot) ?? [],
    sessionS,
  );
  const query = useCurves(chosen, zoom, zero);
  const charts = useMemo(() => {
    const curves = (query.data ?? []).filter(({ zeroMm }) => zeroMm);
    const names = [...new Set(chosen.map(({ axis }) => axis?.name))].join(' or ');
    return partsOf(isTurned ? { name: names, azimuth_deg: 0 } : null).map(({ label }, index) => ({
      label,
      lines: curves.map(({ station, plot, zeroMm }) => ({
        id: station.id,
        colour: COLOURS[chosen.findIndex(({ id }) => id === station.id)],
        samples: samplesOf(plot, partsOf(isTurned ? station.axis : null, zeroMm)[index], sessionS),
      })),
    }));
  }, [query.data, isTurned, sessionS]);
  const absent = (query.data ?? [])
    .filter(({ zeroMm }) => !zeroMm)
    .map(({ station }) => station.id);
  const span = zoom ?? whole;
  const stations = chosen.map(({ id }) => id).join();
  const download = withQuery(path('series'), {
    stations,
    format: 'csv',
    zero: zero ?? network.first_session,
    ...spanQuery(zoom),
  });
  const actions = whole && (
    <>
      <ZoomControls {...{ whole, zoom, onZoom }} />
      <DownloadButton label="Download" path={download} fileName="series.csv" />
    </>
  );
  return (
    <Card
      title="Displacement"
      about={`From ${zero ?? 'each station’s first solutions'} · ${zoneNote()}`}
      actions={actions}
    >
      <div class="legend">
        {chosen.map(({ id }, index) => (
          <span>
            <svg width="10" height="10" aria-hidden="true">
              <rect width="10" height="10" rx="5" fill={COLOURS[index]} />
            </svg>{' '}
            {id}
          </span>
        ))}
        <ZeroDateField />
        {hasAxes && <Segments label="Axes" options={FRAMES} value={frame} onChange={setFrame} />}
      </div>
      {absent.length > 0 && <p class="note">No solution to count from at {absent.join(', ')}.</p>}
      <Loaded query={query}>
        {() =>
          span ? (
            <>
              {charts.map((chart) => (
                <LinesChart {...chart} {...{ span, sessionS, pointed, onPoint, onZoom }} />
              ))}
              <LoadCharts {...{ span, pointed, onPoint, onZoom }} />
            </>
          ) : (
            <Empty title="No coordinates yet" />
          )
        }
      </Loaded>
    </Card>
  );
}

function Chooser({ stations }: { stations: StationView[] }): VNode {
  const { query } = useRoute();
  const mostUrgent = (among: StationView[], count: number): string[] =>
    sort(among, ({ motion }) => -urgencyOf(motion))
      .slice(0, count)
      .map(({ id }) => id);
  const ids = query.has('stations')
    ? (query.get('stations') ?? '').split(',')
    : mostUrgent(
        stations.filter(({ role }) => role === 'monitor'),
        FIRST_CHOSEN,
      );
  const chosen = stations.filter(({ id }) => ids.includes(id)).slice(0, COLOURS.length);
  const choose = (next: string[]): void => setQuery({ stations: next.join() || ',' });
  const groups = [...new Set(stations.flatMap(({ group }) => group ?? []))].sort(
    NATURAL_ORDER.compare,
  );
  return (
    <>
      <Card title="Stations" about={`Up to ${COLOURS.length} at a time`}>
        {groups.length > 0 && (
          <Select
            label="Group"
            options={[['', 'Choose a group'], ...groups.map((name) => [name, name] as const)]}
            onChange={(name) =>
              name &&
              choose(
                mostUrgent(
                  stations.filter(({ group }) => group === name),
                  COLOURS.length,
                ),
              )
            }
          />
        )}
        <div class="legend choices">
          {stations
            .toSorted((a, b) => a.role.localeCompare(b.role) || NATURAL_ORDER.compare(a.id, b.id))
            .map((station) => {
              const isChosen = chosen.includes(station);
              const others = chosen.filter((one) => one !== station).map(({ id }) => id);
              return (
                <label class="check" key={station.id}>
                  <input
                    type="checkbox"
                    checked={isChosen}
                    disabled={!isChosen && chosen.length === COLOURS.length}
                    onChange={() => choose(isChosen ? others : [...others, station.id])}
                  />{' '}
                  {station.id}
                </label>
              );
            })}
        </div>
      </Card>
      {chosen.length > 0 && <Comparison chosen={chosen} />}
    </>
  );
}

export function ComparePage(): VNode {
  return (
    <Page title="Compare" about="Several stations on one chart">
      <Loaded query={useStations()} empty={<Empty title="This network has no stations yet" />}>
        {(stations) => <Chooser stations={stations} />}
      </Loaded>
    </Page>
  );
}
