import { max, mean, min } from 'd3-array';
import { polygonHull } from 'd3-polygon';
import type { VNode } from 'preact';
import { toEnu, type Ecef } from '@groundshift/geodesy';
import {
  mappedMovement,
  roundUp,
  decimal,
  distance,
  isInCrowd,
  placeLabels,
  type Label,
  linePath,
  tenth,
  type Point,
  StationSymbol,
  VelocityLegend,
  velocityLimits,
} from '@groundshift/presentation';
import { type MotionState, type SignificantParts, summariseMotion } from '@groundshift/time-series';
import type { ReportStation } from '../report-data';
import { placeOf } from '../station-solutions';
import type { States } from '../station-states';

const WIDTH = 980;
const HEIGHTS = { least: 240, most: 520 };
const MARGIN = 56;
/** Gives a lone station, or several on one pillar, a finite scale. */
const LEAST_EXTENT_M = 20;
/** With more monitors the lines of their weights would hide each other; the table has them all. */
const MOST_MONITORS_WITH_LINES = 4;

interface Mark {
  station: ReportStation;
  at: Point;
  movement?: SignificantParts;
  isMinor: boolean;
  state: MotionState;
}

function project(places: Ecef[]): { points: Point[]; height: number; unitsPerM: number } {
  const along = (axis: number): number => mean(places, (place) => place[axis]) ?? 0;
  const centre: Ecef = [along(0), along(1), along(2)];
  const offsets = places.map((place) => toEnu(place, centre));
  const [east, north] = [0, 1].map((axis) => {
    const values = offsets.map((offset) => offset[axis]);
    const [low, high] = [min(values) ?? 0, max(values) ?? 0];
    return { middleM: (low + high) / 2, extentM: Math.max(high - low, LEAST_EXTENT_M) };
  });
  const unitsPerM = Math.min(
    (WIDTH - 4 * MARGIN) / east.extentM,
    (HEIGHTS.most - 2 * MARGIN) / north.extentM,
  );
  const height = Math.round(Math.max(HEIGHTS.least, north.extentM * unitsPerM + 2 * MARGIN));
  const points = offsets.map(([eastM, northM]): Point => [
    WIDTH / 2 + (eastM - east.middleM) * unitsPerM,
    height / 2 - (northM - north.middleM) * unitsPerM,
  ]);
  return { points, height, unitsPerM };
}

function weightLines(marks: Mark[]): { from: Point; to: Point; weight: number }[] {
  const monitors = marks.filter(({ station }) => station.interpolation);
  if (monitors.length > MOST_MONITORS_WITH_LINES) return [];
  return monitors.flatMap((monitor) =>
    Object.entries(monitor.station.interpolation?.weights ?? {}).flatMap(([id, weight]) => {
      const reference = marks.find(({ station }) => station.id === id);
      return reference ? [{ from: monitor.at, to: reference.at, weight }] : [];
    }),
  );
}

function ScaleAndNorth({ height, unitsPerM }: { height: number; unitsPerM: number }): VNode {
  const lengthM = roundUp(WIDTH / 14 / unitsPerM);
  const bar = `M20 ${height - 22}v5h${tenth(lengthM * unitsPerM)}v-5`;
  return (
    <g>
      <path class="ink" d={`${bar}M${WIDTH - 28} 56v-26m-5 8l5-8 5 8`} />
      <text x={26} y={height - 23}>
        {distance(lengthM)}
      </text>
      <text x={WIDTH - 28} y={24} text-anchor="middle">
        N
      </text>
    </g>
  );
}

export function NetworkMap({
  stations,
  states,
}: {
  stations: ReportStation[];
  states: States;
}): VNode {
  const placed = stations.flatMap((station) => {
    const place = placeOf(station);
    return place ? [{ station, place }] : [];
  });
  if (placed.length === 0)
    return <p class="empty">No station has a position, so there is no map.</p>;
  const { points, height, unitsPerM } = project(placed.map(({ place }) => place));
  const marks = placed.map(({ station }, i): Mark => {
    const state = states.get(station.id)?.state ?? 'unknown';
    const isQuiet = station.role === 'monitor' && (state === 'still' || state === 'unknown');
    return {
      station,
      at: points[i],
      movement: mappedMovement('displacement', summariseMotion(station.analysis), state),
      state,
      isMinor: isQuiet && isInCrowd(points[i], points),
    };
  });
  const references = marks.filter(({ station }) => station.role === 'reference');
  const monitors = marks.filter(({ station }) => station.role === 'monitor');
  const major = [...references, ...monitors].filter(({ isMinor }) => !isMinor);
  const hull = polygonHull(references.map(({ at }) => [...at]));
  const movements = marks.flatMap(({ movement }) => movement ?? []);
  const limits = velocityLimits(movements);
  const lines = weightLines(marks);
  const labels: Label[] = [
    ...major.map(({ station, at }) => ({
      text: station.id,
      at,
      kind: 'name',
    })),
    ...lines.map(({ from, to, weight }) => ({
      text: decimal(weight, 2),
      at: [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2] as const,
      kind: 'weight',
      centred: true,
    })),
  ];
  return (
    <figure>
      <div class="scroll">
        <svg
          class="map"
          viewBox={`0 0 ${WIDTH} ${height}`}
          role="img"
          aria-label="Map of the network"
        >
          {hull && <path class="hull" d={`${linePath(hull)}Z`} />}
          {lines.map(({ from, to, weight }) => (
            <path
              class={weight < 0 ? 'link negative' : 'link'}
              d={linePath([from, to])}
              stroke-width={tenth(0.6 + 2.4 * Math.min(Math.abs(weight), 1))}
            />
          ))}
          {[...marks.filter(({ isMinor }) => isMinor), ...major].map(
            ({ station, at, movement, isMinor, state }) => (
              <g transform={`translate(${at.map(tenth).join(' ')})`}>
                <title>{station.id}</title>
                <StationSymbol role={station.role} {...{ movement, limits, isMinor, state }} />
              </g>
            ),
          )}
          {placeLabels(
            labels,
            major.map(({ at }) => at),
          ).map(({ text, at, kind }) => (
            <text class={kind} x={tenth(at[0])} y={tenth(at[1] + 4)} text-anchor="middle">
              {text}
            </text>
          ))}
          <ScaleAndNorth height={height} unitsPerM={unitsPerM} />
        </svg>
      </div>
      <figcaption class="legend">
        <span>△ reference</span>
        <span>○ monitor</span>
        {lines.length > 0 && <span>Lines carry the weights α; dashed ones are negative</span>}
        {movements.length > 0 && <VelocityLegend {...limits} quantity="displacement" />}
      </figcaption>
    </figure>
  );
}
