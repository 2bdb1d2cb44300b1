import { least } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { AnalysisView, PlotView } from '@groundshift/contracts';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { decimal, MODE_LABELS, plottedRangeMm, signed } from '@groundshift/presentation';
import { LEVEL_COLOURS, type Pen } from '../charts/pen';
import { TimeChart, type TimeChartProps } from '../charts/time-chart';
import { siteMoment } from '../time';
import type { Part, Threshold } from './axes';
import { type Layer, paintAnalysis, paintBand, paintSolutions } from './paint-series';
import { samplesOf } from './samples';

interface ComponentChartProps extends Pick<TimeChartProps, 'onZoom' | 'onPoint'> {
  part: Part;
  thresholds?: Threshold[];
  /** In the order of drawing. The last is the one that matters. */
  plots: PlotView[];
  analysis?: AnalysisView;
  span: TimeSpan;
  sessionS: number;
  pointed?: GpsTime;
}

const NO_THRESHOLDS: Threshold[] = [];

function Readout({
  layers,
  pointed,
  sessionS,
}: {
  layers: Layer[];
  pointed: GpsTime;
  sessionS: number;
}): VNode {
  const nearest = least(
    layers.flatMap(({ samples }) => samples),
    ({ time }) => Math.abs(time - pointed),
  );
  if (!nearest) return <></>;
  const readings = layers.toReversed().flatMap(({ mode, samples }) => {
    const sample = samples.find(({ time }) => time === nearest.time);
    if (!sample) return [];
    const { valueMm, sigmaMm, fixed } = sample;
    return `${MODE_LABELS[mode]} ${signed(valueMm)} ± ${decimal(sigmaMm)}${fixed ? '' : ' (float)'}`;
  });
  return (
    <span class="muted">{[siteMoment(nearest.time - sessionS / 2), ...readings].join(' · ')}</span>
  );
}

export function ComponentChart(props: ComponentChartProps): VNode {
  const {
    part,
    thresholds = NO_THRESHOLDS,
    plots,
    analysis,
    span,
    sessionS,
    pointed,
    onZoom,
    onPoint,
  } = props;
  const { label } = part;
  const { layers, range, paint } = useMemo(() => {
    const layers = plots.map((plot) => ({
      mode: plot.mode,
      samples: samplesOf(plot, part, sessionS),
    }));
    const paint = (pen: Pen): void => {
      for (const { valueMm, level } of thresholds)
        pen.level(valueMm, level, { colour: LEVEL_COLOURS[level], dashed: true });
      for (const layer of layers.slice(-1)) paintBand(pen, layer, sessionS);
      for (const layer of layers) paintSolutions(pen, layer, sessionS);
      if (analysis) paintAnalysis(pen, analysis, part, layers);
    };
    // The nearest threshold on each side is in sight, so that the margin can be read off.
    const nearest = [1, -1].flatMap(
      (sign) =>
        least(
          thresholds.filter(({ valueMm }) => sign * valueMm > 0),
          ({ valueMm }) => sign * valueMm,
        ) ?? [],
    );
    const limits = nearest.map(({ valueMm }) => ({ valueMm, sigmaMm: 0, fixed: true }));
    return {
      layers,
      paint,
      range: plottedRangeMm([limits, ...layers.map(({ samples }) => samples)]),
    };
  }, [plots, analysis, part, thresholds, sessionS]);
  return (
    <figure>
      <figcaption>
        <strong>{label}, mm</strong>{' '}
        {pointed !== undefined && <Readout {...{ layers, pointed, sessionS }} />}
      </figcaption>
      <TimeChart
        description={`${label} offset over time`}
        {...{ span, range, paint, onZoom, onPoint }}
      />
    </figure>
  );
}
