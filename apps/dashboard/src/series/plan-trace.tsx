import { extent } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import type { VNode } from 'preact';
import type { PlotView } from '@groundshift/contracts';
import { RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import { decimal, linePath, moment, type Point, tenth } from '@groundshift/presentation';
import type { Axis, ByComponent } from '@groundshift/time-series';
import { LEVEL_COLOURS } from '../charts/pen';
import { COLUMN_EPOCH } from '../time';
import type { Threshold } from './axes';

const SIZE = 320;
const MARGIN = 34;
const LEAST_WIDTH_MM = 12;
const MOST_POINTS = 600;
const AGE_COLOURS = ['#c5d9ea', '#06365a'];

interface PlanTraceProps {
  plot: PlotView;
  zeroMm: ByComponent | null;
  axis: Axis | null;
  /** Drawn as circles. */
  thresholds: Threshold[];
}

/** The station's path as seen from above, at one scale for east and north. */
export function PlanTrace({ plot, zeroMm, axis, thresholds }: PlanTraceProps): VNode {
  const usable = plot.time.flatMap((_, i) =>
    plot.fixed[i] || !plot.fixed.includes(true) ? i : [],
  );
  const stride = Math.ceil(usable.length / MOST_POINTS);
  const kept = usable.filter((_, i) => (usable.length - 1 - i) % stride === 0);
  const places = kept.map((i): Point => [
    plot.east_mm[i] - (zeroMm?.east ?? 0),
    plot.north_mm[i] - (zeroMm?.north ?? 0),
  ]);
  const circles = thresholds.filter(({ valueMm }) => valueMm > 0);
  const inner = circles.length > 0 ? Math.min(...circles.map(({ valueMm }) => valueMm)) : 0;
  const [east, north] = [0, 1].map(
    (part) => extent([-inner, inner, ...places.map((place) => place[part])]) as [number, number],
  );
  const halfMm = 0.55 * Math.max(east[1] - east[0], north[1] - north[0], LEAST_WIDTH_MM);
  const about = ([low, high]: [number, number]): number[] => [
    (low + high) / 2 - halfMm,
    (low + high) / 2 + halfMm,
  ];
  const x = scaleLinear(about(east), [MARGIN, SIZE - 8]);
  const y = scaleLinear(about(north), [SIZE - MARGIN, 8]);
  const points = places.map(([e, n]): Point => [x(e), y(n)]);
  const colour = scaleLinear([0, Math.max(points.length - 1, 1)], AGE_COLOURS);
  const turnRad = (axis?.azimuth_deg ?? 0) * RADIANS_PER_DEGREE;
  const frame = { x: MARGIN, y: 8, width: SIZE - MARGIN - 8, height: SIZE - MARGIN - 8 };
  const [first, last] = [kept[0], kept[kept.length - 1]].map((i) =>
    moment(COLUMN_EPOCH + plot.time[i]),
  );
  return (
    <figure>
      <svg
        class="drawing square"
        viewBox={`0 0 ${SIZE} ${SIZE}`}
        role="img"
        aria-label="The path in plan view"
      >
        {x.ticks(5).map((mm) => (
          <>
            <path class="grid" d={`M${tenth(x(mm))} 8V${SIZE - MARGIN}`} />
            <text x={x(mm)} y={SIZE - MARGIN + 13} text-anchor="middle">
              {decimal(mm, 0)}
            </text>
          </>
        ))}
        {y.ticks(5).map((mm) => (
          <>
            <path class="grid" d={`M${MARGIN} ${tenth(y(mm))}H${SIZE - 8}`} />
            <text x={MARGIN - 4} y={y(mm) + 3.5} text-anchor="end">
              {decimal(mm, 0)}
            </text>
          </>
        ))}
        <text x={(SIZE + MARGIN) / 2} y={SIZE - 4} text-anchor="middle">
          East, mm (north is up)
        </text>
        <svg {...frame} viewBox={Object.values(frame).join(' ')}>
          {circles.map(({ valueMm, level }) => (
            <circle
              cx={x(0)}
              cy={y(0)}
              r={x(valueMm) - x(0)}
              stroke={LEVEL_COLOURS[level]}
              stroke-dasharray="4 4"
            />
          ))}
          {axis && (
            <path
              stroke="#576573"
              d={linePath([
                [x(0), y(0)],
                [x(4 * halfMm * Math.sin(turnRad)), y(4 * halfMm * Math.cos(turnRad))],
              ])}
            />
          )}
          <path stroke="#8fb4d3" stroke-width="0.7" d={linePath(points)} />
          {points.map(([cx, cy], i) => (
            <circle
              cx={tenth(cx)}
              cy={tenth(cy)}
              r={i === points.length - 1 ? 4.5 : 2.2}
              fill={i === points.length - 1 ? AGE_COLOURS[1] : colour(i)}
            />
          ))}
        </svg>
      </svg>
      <figcaption class="legend">
        <span>
          Pale: {first}. Dark and large: {last}
        </span>
        {axis && <span>Line: {axis.name}</span>}
        {circles.length > 0 && <span>Circles: thresholds</span>}
      </figcaption>
    </figure>
  );
}
