import {
  formatGpsTime,
  fromCalendar,
  toCalendar,
  type GpsTime,
  type TimeSpan,
} from '@groundshift/geodesy';
import { scaleLinear, scaleUtc, type ScaleLinear } from 'd3-scale';
import type { ComponentChildren, VNode } from 'preact';
import { decimal } from '../wording';
import { columnPaths, COLUMN_WIDTH, tenth, type Point } from './paths';

export const NARROW_PLOT = { width: 320, height: 170 };
export const WIDE_PLOT = { width: 980, height: 150 };

const MARGIN = { left: 38, right: 16, top: 20, bottom: 20 };
const WIDTH_PER_TIME_LABEL = 85;
const VALUE_TICKS = 4;

export type Scale = ScaleLinear<number, number>;

export interface Tick {
  x: number;
  label: string;
}

/** The horizontal part of a plot, which all plots of one period share. */
export interface TimeAxis {
  width: number;
  height: number;
  x: Scale;
  ticks: Tick[];
}

/** Says of each tick only what tells it from its neighbours. */
function timeLabels(times: number[]): string[] {
  const stamps = times.map(formatGpsTime);
  const allAt = (ending: string): boolean => stamps.every((stamp) => stamp.includes(ending));
  if (allAt('-01-01T00:00')) return stamps.map((stamp) => stamp.slice(0, 4));
  if (allAt('-01T00:00')) return stamps.map((stamp) => stamp.slice(0, 7));
  return stamps.map((stamp) =>
    stamp.includes('T00:00') ? stamp.slice(5, 10) : stamp.slice(11, 16),
  );
}

/** About `count` round times within a span. */
export function timeTicks(span: TimeSpan, count: number): { time: GpsTime; label: string }[] {
  const times = scaleUtc()
    .domain([toCalendar(span.start), toCalendar(span.end)])
    .ticks(Math.floor(count))
    .map(fromCalendar);
  return timeLabels(times).map((label, i) => ({ time: times[i], label }));
}

export function timeAxis(span: TimeSpan, size: typeof WIDE_PLOT): TimeAxis {
  const x = scaleLinear([span.start, span.end], [MARGIN.left, size.width - MARGIN.right]);
  const ticks = timeTicks(span, size.width / WIDTH_PER_TIME_LABEL);
  return { ...size, x, ticks: ticks.map(({ time, label }) => ({ x: x(time), label })) };
}

/** Values beyond the domain are held at its edge. */
export function valueScale(axis: TimeAxis, low: number, high: number): Scale {
  return scaleLinear([low, high], [axis.height - MARGIN.bottom, MARGIN.top])
    .nice(VALUE_TICKS * 2)
    .clamp(true);
}

interface PlotFrameProps {
  title: string;
  /** What the plot shows, for those who cannot see it. */
  description: string;
  axis: TimeAxis;
  y: Scale;
  children: ComponentChildren;
}

export function PlotFrame({ title, description, axis, y, children }: PlotFrameProps): VNode {
  const [left, right] = axis.x.range();
  const [bottom, top] = y.range();
  const values = y.ticks(VALUE_TICKS);
  const grid =
    values.map((value) => `M${left} ${tenth(y(value))}H${right}`).join('') +
    axis.ticks.map(({ x }) => `M${tenth(x)} ${top}V${bottom}`).join('');
  return (
    <svg
      class="plot"
      viewBox={`0 0 ${axis.width} ${axis.height}`}
      role="img"
      aria-label={description}
    >
      <text class="title" x={left} y={top - 7}>
        {title}
      </text>
      <path class="grid" d={grid} />
      <path class="border" d={`M${left} ${top}H${right}V${bottom}H${left}Z`} />
      <g text-anchor="end">
        {values.map((value) => (
          <text x={left - 5} y={tenth(y(value) + 3.5)}>
            {decimal(value, 0)}
          </text>
        ))}
      </g>
      <g text-anchor="middle">
        {axis.ticks.map(({ x, label }) => (
          <text x={tenth(x)} y={bottom + 14}>
            {label}
          </text>
        ))}
      </g>
      {children}
    </svg>
  );
}

/** Points too many to tell apart: their range in a light tone, their central half in a dark one. */
export function Crowd({ points }: { points: Point[] }): VNode {
  const { all, middle } = columnPaths(points);
  return (
    <g stroke-width={COLUMN_WIDTH}>
      <path d={all} opacity={0.35} />
      <path d={middle} />
    </g>
  );
}
