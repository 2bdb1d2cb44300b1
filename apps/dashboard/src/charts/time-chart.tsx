import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { timeTicks } from '@groundshift/presentation';
import { siteOffsetS } from '../time';
import { Pen } from './pen';
import uPlot from 'uplot';

export interface TimeChartProps {
  /** What the chart shows, for those who cannot see it. */
  description: string;
  span: TimeSpan;
  range: readonly [low: number, high: number];
  /** The chart is drawn again when this, the span or the range changes. */
  paint: (pen: Pen) => void;
  onZoom: (span: TimeSpan | undefined) => void;
  /** Undefined when the pointer leaves. */
  onPoint?: (time: GpsTime | undefined, value: number) => void;
}

const WIDTH_PER_TIME_LABEL = 105;
/** A shorter drag is a shaky click. */
const LEAST_DRAG_WIDTH = 6;

const AXIS: uPlot.Axis = {
  stroke: '#576573',
  font: "11px Inter, system-ui, 'Segoe UI', sans-serif",
  grid: { stroke: '#e9edf1', width: 1 },
  ticks: { show: false },
};

function optionsFor(current: () => TimeChartProps): Omit<uPlot.Options, 'width' | 'height'> {
  const ticks = (chart: uPlot): ReturnType<typeof timeTicks> => {
    const { start, end } = current().span;
    const local = { start: start + siteOffsetS(start), end: end + siteOffsetS(end) };
    return timeTicks(local, chart.width / WIDTH_PER_TIME_LABEL).map(({ time, label }) => ({
      time: time - siteOffsetS(time - siteOffsetS(time)),
      label,
    }));
  };
  const draw = (chart: uPlot): void => {
    const { ctx, bbox } = chart;
    const frame = new Path2D();
    frame.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.save();
    ctx.clip(frame);
    current().paint(new Pen(chart));
    ctx.restore();
  };
  const zoom = (chart: uPlot): void => {
    const { left, width } = chart.select;
    if (!chart.cursor.event || width < LEAST_DRAG_WIDTH) return;
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    current().onZoom({ start: chart.posToVal(left, 'x'), end: chart.posToVal(left + width, 'x') });
  };
  const point = (chart: uPlot): void => {
    const { left = -1, top = -1, event } = chart.cursor;
    if (!event) return;
    current().onPoint?.(left < 0 ? undefined : chart.posToVal(left, 'x'), chart.posToVal(top, 'y'));
  };
  return {
    padding: [6, 22, 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { setScale: false, dist: LEAST_DRAG_WIDTH },
    },
    scales: {
      x: { time: false, range: () => [current().span.start, current().span.end] },
      y: { range: () => [...current().range] },
    },
    series: [{}, { show: false }],
    axes: [
      {
        ...AXIS,
        size: 24,
        splits: (chart) => ticks(chart).map(({ time }) => time),
        values: (chart) => ticks(chart).map(({ label }) => label),
      },
      {
        ...AXIS,
        size: 46,
        space: 26,
        values: (_, values) => values.map((value) => String(value).replace('-', '−')),
      },
    ],
    hooks: { draw: [draw], setSelect: [zoom], setCursor: [point] },
  };
}

/** Axes, cursor and zoom by dragging. Its owner keeps the span, so several charts can share it. */
export function TimeChart(props: TimeChartProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot>(null);
  const latest = useRef(props);
  latest.current = props;
  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const created = new uPlot(
      { ...size(), ...optionsFor(() => latest.current) },
      [[], []],
      element,
    );
    const observer = new ResizeObserver(() => created.setSize(size()));
    observer.observe(element);
    chart.current = created;
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, []);
  const { span, range, paint, description, onZoom } = props;
  useLayoutEffect(() => {
    chart.current?.setData([[span.start, span.end], [...range]]);
  }, [span.start, span.end, ...range, paint]);
  return (
    <div
      ref={box}
      class="chart"
      role="img"
      aria-label={description}
      onDblClick={() => onZoom(undefined)}
    />
  );
}
