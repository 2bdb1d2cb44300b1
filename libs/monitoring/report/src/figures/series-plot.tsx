import type { VNode } from 'preact';
import { type GpsTime, parseGpsTime, type TimeSpan } from '@groundshift/geodesy';
import {
  barPath,
  Crowd,
  dotsPath,
  levelledTrend,
  levelling,
  linePath,
  MODE_COLOURS,
  PlotFrame,
  plottedRangeMm,
  type Point,
  type Sample,
  type Scale,
  tenth,
  type TimeAxis,
  valueScale,
} from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import type { Analysis, Component } from '@groundshift/time-series';
import type { ReportStation } from '../report-data';
import { drawnModes } from '../station-solutions';

/** Closer than this, markers and error bars run into each other. */
const LEAST_MARKER_SPACING = 3;
const SEPARATE_MARKER_SPACING = 12;

function samplesOf(station: ReportStation, mode: Mode, component: Component): Sample[] {
  const samples: Sample[] = [];
  const level = levelling(station.analysis);
  for (const { start, end, offsetMm, sigmaMm, status, mode: own } of station.solutions) {
    if (own !== mode || !offsetMm) continue;
    samples.push({
      time: (start + end) / 2,
      valueMm: level((start + end) / 2, component, offsetMm[component]),
      sigmaMm: sigmaMm?.[component] ?? 0,
      fixed: status === 'fixed',
    });
  }
  return samples;
}

interface MarkersProps {
  mode: Mode;
  samples: Sample[];
  x: (time: GpsTime) => number;
  y: Scale;
  spacing: number;
}

function Markers({ mode, samples, x, y, spacing }: MarkersProps): VNode {
  const place = ({ time, valueMm }: Sample): Point => [x(time), y(valueMm)];
  if (spacing < LEAST_MARKER_SPACING) return <Crowd points={samples.map(place)} />;
  const [low, high] = y.domain();
  const isBeyond = ({ valueMm }: Sample): boolean => valueMm < low || valueMm > high;
  const within = samples.filter((sample) => !isBeyond(sample));
  const bars = within.map(({ time, valueMm, sigmaMm }) =>
    barPath(x(time), y(valueMm - sigmaMm), y(valueMm + sigmaMm)),
  );
  const arrowheads = samples.filter(isBeyond).map((sample) => {
    const drop = sample.valueMm > high ? 5 : -5;
    return `M${place(sample).map(tenth).join(' ')}l3 ${drop}h-6z`;
  });
  const floats = within.filter(({ fixed }) => !fixed).map(place);
  const size = spacing < SEPARATE_MARKER_SPACING ? 3.6 : 5.4;
  return (
    <g stroke-linecap={mode === 'direct' ? 'square' : 'round'}>
      <path d={bars.join('') + arrowheads.join('')} opacity={mode === 'direct' ? 0.35 : 0.6} />
      <path d={dotsPath(within.map(place))} stroke-width={mode === 'direct' ? size - 1 : size} />
      {floats.length > 0 && <path d={dotsPath(floats)} stroke="#fff" stroke-width={size - 2.4} />}
    </g>
  );
}

interface FitProps {
  analysis: Analysis;
  component: Component;
  x: Scale;
  y: Scale;
}

/** An analysis may cover more than the report does, so its lines are clipped to the frame. */
function Fit({ analysis, component, x, y }: FitProps): VNode {
  const [left, right] = x.range();
  const [bottom, top] = y.range();
  const unclamped = y.copy().clamp(false);
  const xOf = (time: string): number => x(parseGpsTime(time) ?? NaN);
  const trend = levelledTrend(analysis).map(({ time, offsetMm }): Point => [
    x(time),
    unclamped(offsetMm[component]),
  ]);
  const frame = { x: left, y: top, width: right - left, height: bottom - top };
  return (
    <svg {...frame} viewBox={Object.values(frame).join(' ')}>
      <path class="trend" d={linePath(trend)} />
      <path
        class="step"
        d={analysis.steps.map(({ time }) => barPath(xOf(time), top, bottom)).join('')}
      />
    </svg>
  );
}

export interface SeriesPlotProps {
  station: ReportStation;
  component: Component;
  label: string;
  axis: TimeAxis;
  span: TimeSpan;
  sessionS: number;
}

/** One component of one station, in every mode. A lone session shows its modes side by side. */
export function SeriesPlot(props: SeriesPlotProps): VNode {
  const { station, component, label, axis, span, sessionS } = props;
  const modes = drawnModes(station)
    .map((mode) => ({
      mode,
      samples: samplesOf(station, mode, component),
    }))
    .filter(({ samples }) => samples.length > 0);
  const y = valueScale(axis, ...plottedRangeMm(modes.map(({ samples }) => samples)));
  const spacing = axis.x(span.start + sessionS) - axis.x(span.start);
  const isLone = span.end - span.start <= sessionS;
  const apart = isLone ? spacing / modes.length : Math.min(spacing / 6, 5);
  const shift = (index: number): number => (index - (modes.length - 1) / 2) * apart;
  const middle = axis.x((span.start + span.end) / 2);
  const modeTicks = modes.map(({ mode }, index) => ({ x: middle + shift(index), label: mode }));
  return (
    <PlotFrame
      title={`${label}, mm`}
      description={`${label} offsets of ${station.id}`}
      axis={isLone ? { ...axis, ticks: modeTicks } : axis}
      y={y}
    >
      {modes.map(({ mode, samples }, index) => (
        <g stroke={MODE_COLOURS[mode]}>
          <Markers {...{ mode, samples, y, spacing }} x={(time) => axis.x(time) + shift(index)} />
        </g>
      ))}
      {station.analysis && !isLone && (
        <Fit analysis={station.analysis} component={component} x={axis.x} y={y} />
      )}
    </PlotFrame>
  );
}
