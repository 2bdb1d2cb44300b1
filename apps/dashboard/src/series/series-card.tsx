import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AnalysisView, PlotView, RuleView, StationView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import {
  DRAWING_ORDER,
  isDirectNeeded,
  isLevelled,
  LEVELLED_NOTE,
  ModeKey,
  period,
} from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import type { ByComponent } from '@groundshift/time-series';
import { Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { LoadCharts } from '../loads/load-charts';
import { withQuery } from '../server/address';
import { useList, useResource } from '../server/queries';
import { read } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { sessionSeconds, zoneNote } from '../time';
import { partsOf, rulesAt, thresholdsOf } from './axes';
import { ComponentChart } from './component-chart';
import { Downloads } from './downloads';
import { PlanTrace } from './plan-trace';
import { levelledDatum, levelledPlot, spanOfPlots } from './samples';
import { spanQuery, useZoom } from './view-span';
import { useZeroDate, ZeroDateField } from './zero-date';
import { ZoomControls } from './zoom-controls';

/** About three to a pixel column. The server thins to this, and zooming in asks again. */
const MOST_POINTS = 3000;

/** Of every mode that has coordinates in the span. */
function usePlots(seriesPath: string, span: TimeSpan | undefined): UseQueryResult<PlotView[]> {
  const path = withQuery(`${seriesPath}/plot`, { ...spanQuery(span), max_points: MOST_POINTS });
  return useQuery({
    queryKey: [path, 'modes'],
    queryFn: async ({ signal }) => {
      const plots = DRAWING_ORDER.map((mode) => read<PlotView>(withQuery(path, { mode }), signal));
      return (await Promise.all(plots)).filter(({ total }) => total > 0);
    },
    placeholderData: keepPreviousData,
  });
}

function census(plot: PlotView | undefined): string {
  if (!plot) return 'No coordinates in this period';
  const { total, rejected, time, mode } = plot;
  return [
    counted(total, `${mode} solution`),
    rejected > 0 && `${rejected} rejected`,
    time.length < total && 'thinned with the extremes kept: zoom in to see each',
  ]
    .filter(Boolean)
    .join(', ');
}

interface ChartsProps {
  plots: PlotView[];
  analysis: AnalysisView | undefined;
  station: StationView | undefined;
  zeroMm: ByComponent | null;
  span: TimeSpan;
  sessionS: number;
  onZoom: (span?: TimeSpan) => void;
}

const FRAMES = [
  ['enu', 'East, north'],
  ['axes', 'Along, across'],
] as const;

/** What the rules on displacement allow a station, as far as they count from the chart's zero date. */
function useRules(station: StationView | undefined): ReturnType<typeof rulesAt> {
  const { data } = useList<RuleView>(useNetwork().path('rules'));
  const zero = useZeroDate();
  return useMemo(
    () => (station && data ? rulesAt(data, station, zero) : []),
    [data, station, zero],
  );
}

function Charts({ plots, analysis, station, zeroMm, ...shared }: ChartsProps): VNode {
  const [toggled, setToggled] = useState<Partial<Record<Mode, boolean>>>({});
  const [frame, setFrame] = useState<'enu' | 'axes'>('axes');
  const [showsLimits, setShowsLimits] = useState(true);
  const [pointed, setPointed] = useState<GpsTime>();
  const rules = useRules(zeroMm ? station : undefined);
  const needsDirect = isDirectNeeded(
    Object.fromEntries(
      plots.map(({ mode, total, time }) => [mode, { count: total, last: time.at(-1) }]),
    ),
  );
  const isShown = (mode: Mode): boolean => toggled[mode] ?? (mode !== 'direct' || needsDirect);
  const shown = useMemo(
    () => plots.filter(({ mode }) => isShown(mode)).map((plot) => levelledPlot(plot, analysis)),
    [plots, toggled, analysis],
  );
  const axis = frame === 'axes' ? station?.axis : null;
  const charts = useMemo(
    () =>
      partsOf(axis, zeroMm).map((part) => ({
        part,
        thresholds: showsLimits ? thresholdsOf(rules, part.key) : [],
      })),
    [axis, zeroMm, rules, showsLimits],
  );
  const leading = shown.at(-1);
  return (
    <>
      <div class="legend">
        {plots.toReversed().map(({ mode }) => (
          <label class="check" key={mode}>
            <input
              type="checkbox"
              checked={isShown(mode)}
              onChange={() => setToggled({ ...toggled, [mode]: !isShown(mode) })}
            />
            <ModeKey mode={mode} />
          </label>
        ))}
        {rules.length > 0 && (
          <label class="check">
            <input
              type="checkbox"
              checked={showsLimits}
              onChange={() => setShowsLimits(!showsLimits)}
            />{' '}
            Thresholds
          </label>
        )}
        <ZeroDateField />
        {station?.axis && (
          <Segments label="Axes" options={FRAMES} value={frame} onChange={setFrame} />
        )}
      </div>
      <div class="series-and-plan">
        <div>
          {charts.map((chart) => (
            <ComponentChart
              {...chart}
              {...shared}
              {...{ analysis, pointed }}
              plots={shown}
              onPoint={setPointed}
            />
          ))}
          <LoadCharts
            span={shared.span}
            onZoom={shared.onZoom}
            pointed={pointed}
            onPoint={setPointed}
          />
        </div>
        {leading && (
          <PlanTrace
            plot={leading}
            zeroMm={zeroMm}
            axis={station?.axis ?? null}
            thresholds={showsLimits ? thresholdsOf(rules, 'horizontal') : []}
          />
        )}
      </div>
      <p class="legend">
        <span>Band: one sigma of the first mode</span>
        <span>Hollow: float</span>
        <span>Line: fitted motion</span>
        <span>Upright dashes: step</span>
        {isLevelled(analysis) && <span>{LEVELLED_NOTE}, but not from downloads</span>}
        <span>×: outlier</span>
        <span>Ring: awaiting confirmation</span>
        <span>Arrowhead: off the scale</span>
        <span>Drag to zoom, double-click to see all</span>
      </p>
    </>
  );
}

interface SeriesCardProps {
  /** Of a station or a pair. */
  path: string;
  /** Names the downloads. */
  name: string;
  analysis: AnalysisView | undefined;
  /** Absent for a pair. */
  station?: StationView;
}

export function SeriesCard({ path, name, analysis, station }: SeriesCardProps): VNode {
  const sessionS = sessionSeconds(useNetwork().network.session);
  const [zoom, onZoom] = useZoom(sessionS);
  const all = usePlots(path, undefined);
  const zoomed = usePlots(path, zoom);
  const whole = spanOfPlots(all.data ?? [], sessionS);
  const span = zoom ?? whole;
  const zero = useZeroDate();
  const fromZero = useResource<AnalysisView>(withQuery(`${path}/analysis`, { from: zero }), {
    keepPrevious: true,
  }).data;
  const zeroMm = useMemo(() => levelledDatum(fromZero, analysis), [fromZero, analysis]);
  const counting = zeroMm
    ? `from ${zero ?? 'the first solutions'}`
    : zero && fromZero
      ? `from the origin, as no solution follows ${zero}`
      : 'from the origin';
  const actions = whole && (
    <>
      <ZoomControls {...{ whole, zoom, onZoom }} />
      <Downloads
        {...{ path, name, zoom, zero }}
        id={analysis?.station}
        modes={all.data?.map(({ mode }) => mode).reverse() ?? []}
      />
    </>
  );
  const about =
    span &&
    zoomed.data &&
    `${period(span)} · ${census(zoomed.data.at(-1))} · ${counting} · ${zoneNote()}`;
  return (
    <Card title="Displacement" about={about} actions={actions}>
      <Loaded query={zoomed}>
        {(plots) =>
          span ? (
            <Charts {...{ plots, analysis, station, zeroMm, span, sessionS, onZoom }} />
          ) : (
            <Empty title="No coordinates yet">
              They appear once a session has observations, references and orbits. The notes of
              rejected solutions say what was missing.
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
