import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import {
  isInCrowd,
  placeLabels,
  StationSymbol,
  type VelocityLimits,
  describeMotion,
} from '@groundshift/presentation';
import { type SignificantParts } from '@groundshift/time-series';

export interface Mark {
  station: StationView;
  /** In pixels. */
  at: readonly [x: number, y: number];
  movement: SignificantParts | undefined;
  inAlarm: boolean;
  href: string;
}

/** The marks come with the most important first: it gets a label before the others, and lies on top. */
export function StationMarks({ marks, limits }: { marks: Mark[]; limits: VelocityLimits }): VNode {
  const points = marks.map(({ at }) => at);
  const major = new Set(
    marks.filter(
      ({ station, inAlarm, at }) =>
        inAlarm ||
        station.role === 'reference' ||
        station.state === 'moving' ||
        station.state === 'awaiting-confirmation' ||
        !isInCrowd(at, points),
    ),
  );
  const names = [...major].map(({ station, at }) => ({ text: station.id, at, kind: 'name' }));
  return (
    <svg class="marks leaflet-zoom-hide" width="1" height="1" aria-hidden="true">
      {marks
        .map((mark) => ({ ...mark, isMinor: !major.has(mark) }))
        .reverse()
        .map(({ station, at, movement, inAlarm, href, isMinor }) => (
          // The table of stations has the same links, in an order that suits a keyboard.
          <a key={station.id} href={href} tabindex={-1}>
            <title>{`${station.id}: ${describeMotion(station.motion)}`}</title>
            <g transform={`translate(${at.join(' ')})`}>
              {inAlarm && <circle class={`alarm-ring ${station.alarm_level}`} r="15" />}
              <StationSymbol
                role={station.role}
                state={station.state}
                {...{ movement, limits, isMinor }}
              />
            </g>
          </a>
        ))}
      {placeLabels(
        names,
        names.map(({ at }) => at),
      ).map(({ text, at: [x, y] }) => (
        <text key={text} x={x} y={y + 4}>
          {text}
        </text>
      ))}
    </svg>
  );
}
