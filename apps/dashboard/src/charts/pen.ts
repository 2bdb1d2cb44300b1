import type { GpsTime } from '@groundshift/geodesy';
import uPlot from 'uplot';

/** A time and a value. */
export type Datum = readonly [time: GpsTime, value: number];

export const INK = '#17232e';

export const LEVEL_COLOURS = { warning: '#b26a00', critical: '#a3260f' };

const LEAST_LABELLED_HEIGHT = 24;

export interface Stroke {
  colour: string;
  /** In CSS pixels, as are all sizes here. Default 1. */
  width?: number;
  dashed?: boolean;
}

export interface Marker {
  colour: string;
  size: number;
  shape: 'dot' | 'square' | 'cross' | 'ring';
  hollow?: boolean;
}

/** Draws data on a chart's canvas. */
export class Pen {
  private readonly context: CanvasRenderingContext2D;

  constructor(private readonly chart: uPlot) {
    this.context = chart.ctx;
  }

  /** The width that a length of time takes. */
  widthOf(seconds: number): number {
    return this.chart.valToPos(seconds, 'x') - this.chart.valToPos(0, 'x');
  }

  line(data: readonly Datum[], stroke: Stroke): void {
    this.stroke(this.path(data), stroke);
  }

  /** An upright line over the chart's whole height. */
  rule(time: GpsTime, stroke: Stroke): void {
    this.line(
      this.valueRange().map((value) => [time, value]),
      stroke,
    );
  }

  /** A level line over the chart's whole width, with its name. */
  level(value: number, label: string, stroke: Stroke): void {
    const { min = 0, max = 0 } = this.chart.scales.x;
    this.line(
      [
        [min, value],
        [max, value],
      ],
      stroke,
    );
    const [x, y] = this.place([min, value]);
    // Near the zero line the names would run into each other and into the data.
    if (Math.abs(y - this.place([min, 0])[1]) < LEAST_LABELLED_HEIGHT * uPlot.pxRatio) return;
    const { context } = this;
    context.font = `${10 * uPlot.pxRatio}px Inter, system-ui, sans-serif`;
    context.textAlign = 'left';
    context.textBaseline = value > 0 ? 'top' : 'bottom';
    context.fillStyle = stroke.colour;
    context.fillText(label, x + 4 * uPlot.pxRatio, y + Math.sign(value) * 2 * uPlot.pxRatio);
  }

  area(outline: readonly Datum[], colour: string): void {
    this.context.fillStyle = colour;
    this.context.fill(this.path(outline));
  }

  /** A value beyond the scale becomes an arrowhead at the edge, so that none goes unseen. */
  markers(data: readonly Datum[], { colour, size, shape, hollow }: Marker): void {
    const radius = (size * uPlot.pxRatio) / 2;
    const [low, high] = this.valueRange();
    const { context } = this;
    context.fillStyle = hollow ? '#fff' : colour;
    for (const [time, value] of data) {
      const [x, y] = this.place([time, Math.min(Math.max(value, low), high)]);
      const path = new Path2D();
      if (value < low || value > high) this.arrowhead(path, x, y, value > high ? 1 : -1);
      else if (shape === 'square') path.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else if (shape === 'cross') this.cross(path, x, y, radius);
      else path.arc(x, y, radius, 0, 2 * Math.PI);
      if (shape === 'ring') this.stroke(path, { colour, width: 2 });
      else context.fill(path);
      if (hollow || shape === 'cross') this.stroke(path, { colour, width: 1.2 });
    }
  }

  private arrowhead(path: Path2D, x: number, y: number, upwards: 1 | -1): void {
    const unit = 4 * uPlot.pxRatio;
    path.moveTo(x, y);
    path.lineTo(x + unit, y + 2 * unit * upwards);
    path.lineTo(x - unit, y + 2 * unit * upwards);
    path.closePath();
  }

  private cross(path: Path2D, x: number, y: number, radius: number): void {
    for (const slant of [radius, -radius]) {
      path.moveTo(x - radius, y - slant);
      path.lineTo(x + radius, y + slant);
    }
  }

  private valueRange(): [number, number] {
    const { min = 0, max = 0 } = this.chart.scales.y;
    return [min, max];
  }

  private place([time, value]: Datum): [number, number] {
    return [this.chart.valToPos(time, 'x', true), this.chart.valToPos(value, 'y', true)];
  }

  private path(data: readonly Datum[]): Path2D {
    const path = new Path2D();
    for (const datum of data) path.lineTo(...this.place(datum));
    return path;
  }

  private stroke(path: Path2D, { colour, width = 1, dashed }: Stroke): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width * uPlot.pxRatio;
    this.context.setLineDash(dashed ? [4 * uPlot.pxRatio] : []);
    this.context.stroke(path);
  }
}
