import { useQuery, keepPreviousData, type UseQueryResult } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AnalysisView, PlotView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { AXES, DRAWING_ORDER, ModeKey, period } from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { withQuery } from '../server/address';
import { read } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { sessionSeconds } from '../time';
import { ComponentChart } from './component-chart';
import { Downloads } from './downloads';
import { spanOfPlots } from './samples';
import { spanQuery, useZoom } from './view-span';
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
  span: TimeSpan;
  sessionS: number;
  onZoom: (span?: TimeSpan) => void;
}

function Charts({ plots, analysis, ...shared }: ChartsProps): VNode {
  const [hidden, setHidden] = useState<Mode[]>([]);
  const [pointed, setPointed] = useState<GpsTime>();
  const shown = useMemo(() => plots.filter(({ mode }) => !hidden.includes(mode)), [plots, hidden]);
  const toggle = (mode: Mode): void =>
    setHidden(hidden.includes(mode) ? hidden.filter((other) => other !== mode) : [...hidden, mode]);
  return (
    <>
      <div class="legend">
        {plots.toReversed().map(({ mode }) => (
          <label class="check" key={mode}>
            <input type="checkbox" checked={!hidden.includes(mode)} onChange={() => toggle(mode)} />
            <ModeKey mode={mode} />
          </label>
        ))}
      </div>
      {AXES.map((axis) => (
        <ComponentChart
          {...axis}
          {...shared}
          {...{ analysis, pointed }}
          plots={shown}
          onPoint={setPointed}
        />
      ))}
      <p class="legend">
        <span>Band: one sigma of the first mode</span>
        <span>Hollow: float</span>
        <span>Line: fitted motion</span>
        <span>Dashed: step</span>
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
}

export function SeriesCard({ path, name, analysis }: SeriesCardProps): VNode {
  const sessionS = sessionSeconds(useNetwork().network.session);
  const [zoom, onZoom] = useZoom(sessionS);
  const all = usePlots(path, undefined);
  const zoomed = usePlots(path, zoom);
  const whole = spanOfPlots(all.data ?? [], sessionS);
  const span = zoom ?? whole;
  const actions = whole && (
    <>
      <ZoomControls {...{ whole, zoom, onZoom }} />
      <Downloads
        {...{ path, name, zoom }}
        modes={all.data?.map(({ mode }) => mode).reverse() ?? []}
      />
    </>
  );
  const about = span && zoomed.data && `${period(span)} · ${census(zoomed.data.at(-1))}`;
  return (
    <Card title="Displacement" about={about} actions={actions}>
      <Loaded query={zoomed}>
        {(plots) =>
          span ? (
            <Charts {...{ plots, analysis, span, sessionS, onZoom }} />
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
