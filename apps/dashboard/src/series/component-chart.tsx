import { least } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { AnalysisView, PlotView } from '@groundshift/contracts';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { decimal, MODE_LABELS, moment, plottedRangeMm, signed } from '@groundshift/presentation';
import type { Component } from '@groundshift/time-series';
import type { Pen } from '../charts/pen';
import { TimeChart, type TimeChartProps } from '../charts/time-chart';
import { paintAnalysis, paintBand, paintSolutions, type Layer } from './paint-series';
import { samplesOf } from './samples';

interface ComponentChartProps extends Pick<TimeChartProps, 'onZoom' | 'onPoint'> {
  component: Component;
  label: string;
  /** In the order of drawing. The last is the one that matters. */
  plots: PlotView[];
  analysis?: AnalysisView;
  span: TimeSpan;
  sessionS: number;
  pointed?: GpsTime;
}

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
    <span class="muted">{[moment(nearest.time - sessionS / 2), ...readings].join(' · ')}</span>
  );
}

export function ComponentChart(props: ComponentChartProps): VNode {
  const { component, label, plots, analysis, span, sessionS, pointed, onZoom, onPoint } = props;
  const { layers, range, paint } = useMemo(() => {
    const layers = plots.map((plot) => ({
      mode: plot.mode,
      samples: samplesOf(plot, component, sessionS),
    }));
    const paint = (pen: Pen): void => {
      for (const layer of layers.slice(-1)) paintBand(pen, layer, sessionS);
      for (const layer of layers) paintSolutions(pen, layer, sessionS);
      if (analysis) paintAnalysis(pen, analysis, component, layers);
    };
    return { layers, paint, range: plottedRangeMm(layers.map(({ samples }) => samples)) };
  }, [plots, analysis, component, sessionS]);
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
