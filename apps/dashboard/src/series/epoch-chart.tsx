import { least } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { EpochView } from '@groundshift/contracts';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { decimal, MODE_COLOURS, plottedRangeMm, signed } from '@groundshift/presentation';
import { MODES } from '@groundshift/solutions';
import type { Component } from '@groundshift/time-series';
import { type Datum, INK, type Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { gpsTime, siteMoment } from '../time';
import { runningMean } from './running-mean';

const FLOAT_COLOUR = '#8894a0';

interface EpochChartProps {
  component: Component;
  label: string;
  epochs: EpochView[];
  /** From a row's time to the middle of its span. */
  shiftS: number;
  /** The length of a running mean to draw. Default: none. */
  meanS?: number;
  marks: GpsTime[];
  span: TimeSpan;
  pointed: GpsTime | undefined;
  onPoint: (time: GpsTime | undefined) => void;
  onZoom: (span?: TimeSpan) => void;
}

export function EpochChart({
  component,
  label,
  epochs,
  shiftS,
  meanS,
  marks,
  pointed,
  ...chart
}: EpochChartProps): VNode {
  const { samples, range, paint } = useMemo(() => {
    const samples = epochs.map((row) => ({
      mode: row.mode,
      time: gpsTime(row.time) + shiftS,
      valueMm: row[`${component}_mm`],
      sigmaMm: row[`sigma_${component}_mm`],
      fixed: row.status === 'fixed',
    }));
    const size = samples.length > 300 ? 2.4 : 4.5;
    const paint = (pen: Pen): void => {
      const draw = (colour: string, own: typeof samples): void =>
        pen.markers(
          own.map(({ time, valueMm }): Datum => [time, valueMm]),
          { colour, size, shape: 'dot' },
        );
      draw(
        FLOAT_COLOUR,
        samples.filter(({ fixed }) => !fixed),
      );
      for (const mode of MODES)
        draw(
          MODE_COLOURS[mode],
          samples.filter((one) => one.fixed && one.mode === mode),
        );
      for (const line of meanS ? runningMean(samples, meanS, marks) : [])
        pen.line(line, { colour: INK, width: 1.5 });
      for (const time of marks) pen.rule(time, { colour: INK, dashed: true });
    };
    return { samples, paint, range: plottedRangeMm([samples]) };
  }, [epochs, component, shiftS, meanS, marks.join()]);
  const nearest = pointed !== undefined && least(samples, ({ time }) => Math.abs(time - pointed));
  return (
    <figure>
      <figcaption>
        <strong>{label}, mm</strong>{' '}
        {nearest && (
          <span class="muted">
            {siteMoment(nearest.time - shiftS)} · {signed(nearest.valueMm)} ±{' '}
            {decimal(nearest.sigmaMm)}
            {nearest.fixed ? '' : ' (float)'}
          </span>
        )}
      </figcaption>
      <TimeChart description={`${label} offset by epoch`} {...{ range, paint }} {...chart} />
    </figure>
  );
}
