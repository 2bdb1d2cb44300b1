import { pairs } from 'd3-array';
import type { VNode } from 'preact';
import type { ResidualsView } from '@groundshift/contracts';
import type { TimeSpan } from '@groundshift/geodesy';
import { decimal, distance, MODE_COLOURS, passBounds, percent } from '@groundshift/presentation';
import { INK, type Datum, type Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { COLUMN_EPOCH } from '../time';

export type Baseline = ResidualsView['baselines'][number];
export type SatelliteResiduals = Baseline['satellites'][number];

export const PARTS = {
  total: ({ residual_mm }: SatelliteResiduals) => residual_mm,
  ionosphere: ({ ionosphere_mm }: SatelliteResiduals) => ionosphere_mm,
  rest: ({ residual_mm, ionosphere_mm }: SatelliteResiduals) =>
    residual_mm.map((total, i) =>
      total === null || ionosphere_mm[i] === null ? null : total - ionosphere_mm[i],
    ),
};
export type Part = keyof typeof PARTS;

function passesOf(track: SatelliteResiduals, part: Part): Datum[][] {
  const values = PARTS[part](track);
  return pairs(passBounds(track), (rise, end) =>
    track.time.slice(rise, end).flatMap((time, i): Datum[] => {
      const value = values[rise + i];
      return value === null ? [] : [[COLUMN_EPOCH + time, value]];
    }),
  );
}

interface BaselineChartProps {
  baseline: Baseline;
  part: Part;
  /** Drawn on top, with the others faint. Empty for none. */
  satellite: string;
  span: TimeSpan;
  limitMm: number;
  onZoom: (span?: TimeSpan) => void;
}

export function BaselineChart({
  baseline,
  part,
  satellite,
  span,
  limitMm,
  onZoom,
}: BaselineChartProps): VNode {
  const { master, reference, length_m, rms_mm, fixed_share, satellites } = baseline;
  const name = `${master} → ${reference}`;
  const paint = (pen: Pen): void => {
    const colour = MODE_COLOURS.corrected + (satellite ? '40' : '99');
    for (const pass of satellites.flatMap((track) => passesOf(track, part)))
      pen.line(pass, { colour });
    const chosen = satellites.filter((track) => track.satellite === satellite);
    for (const pass of chosen.flatMap((track) => passesOf(track, part)))
      pen.line(pass, { colour: INK, width: 2 });
  };
  return (
    <figure>
      <figcaption>
        <strong>{name}, mm</strong>{' '}
        <span class="muted">
          {distance(length_m)} · total RMS {decimal(rms_mm)} mm · {percent(fixed_share)} fixed
        </span>
      </figcaption>
      <TimeChart
        description={`Residuals of ${name}`}
        range={[-limitMm, limitMm]}
        {...{ span, paint, onZoom }}
      />
    </figure>
  );
}
