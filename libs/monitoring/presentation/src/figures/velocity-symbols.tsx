import { range } from 'd3-array';
import type { VNode } from 'preact';
import { SIGNIFICANT_SIGMAS, type SignificantParts } from '@groundshift/time-series';
import { velocityColours, velocityLimit } from '../palette';
import { linePath, type Point } from './paths';

/** The length of the arrow for a horizontal speed at the scale's limit. */
const ARROW_LENGTH = 56;
const ARROWHEAD_LENGTH = 7;
const LEGEND_SHADES = 5;

/** An arrow from the origin, with north up. Empty for a station that does not move sideways. */
function arrowPath(movement: Omit<SignificantParts, 'up'>, limitMmPerYear: number): string {
  const { east, north, horizontal } = movement;
  if (horizontal === 0) return '';
  const tip: Point = [
    (east / limitMmPerYear) * ARROW_LENGTH,
    (-north / limitMmPerYear) * ARROW_LENGTH,
  ];
  const heading = Math.atan2(tip[1], tip[0]);
  const barb = (turnRad: number): Point => [
    tip[0] - ARROWHEAD_LENGTH * Math.cos(heading + turnRad),
    tip[1] - ARROWHEAD_LENGTH * Math.sin(heading + turnRad),
  ];
  return linePath([[0, 0], tip]) + linePath([barb(0.45), tip, barb(-0.45)]);
}

/** The speeds, in mm/yr, of the deepest colour and of the longest arrow on a map. */
export interface VelocityLimits {
  upLimit: number;
  horizontalLimit: number;
}

export function velocityLimits(movements: readonly SignificantParts[]): VelocityLimits {
  return {
    upLimit: velocityLimit(movements.map(({ up }) => up)),
    horizontalLimit: velocityLimit(movements.map(({ horizontal }) => horizontal)),
  };
}

const OUTLINES = {
  reference: 'M0-10l9 16h-18z',
  monitor: 'M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0',
};
const MINOR_SYMBOL = { transform: 'scale(.42)', opacity: 0.75 };
const NO_VELOCITY_COLOUR = '#aab4be';

interface StationSymbolProps {
  role: keyof typeof OUTLINES;
  movement: SignificantParts | undefined;
  limits: VelocityLimits;
  /** Small and faint: a station at rest in a crowd. */
  isMinor: boolean;
}

/** A station at the origin, coloured by its vertical velocity, with its horizontal one as an arrow. */
export function StationSymbol({ role, movement, limits, isMinor }: StationSymbolProps): VNode {
  const arrow = movement && arrowPath(movement, limits.horizontalLimit);
  const fill = movement ? velocityColours(limits.upLimit)(movement.up) : NO_VELOCITY_COLOUR;
  return (
    <>
      {arrow && <path class="arrow" d={arrow} />}
      <path class="station" d={OUTLINES[role]} fill={fill} {...(isMinor && MINOR_SYMBOL)} />
    </>
  );
}

export function VelocityLegend({ upLimit, horizontalLimit }: VelocityLimits): VNode {
  const colourOf = velocityColours(LEGEND_SHADES);
  const unitArrow = arrowPath({ east: 1, north: 0, horizontal: 1 }, 1);
  return (
    <>
      <span>
        sinking {upLimit}{' '}
        <svg width="88" height="10" aria-hidden="true">
          {range(-LEGEND_SHADES, LEGEND_SHADES + 1).map((shade, i) => (
            <rect x={i * 8} width="8" height="10" fill={colourOf(shade)} />
          ))}
          <rect x="0.5" y="0.5" width="87" height="9" fill="none" stroke="#8894a0" />
        </svg>{' '}
        rising {upLimit} mm/yr
      </span>
      <span>
        <svg width={ARROW_LENGTH + 2} height="10" aria-hidden="true">
          <path class="arrow" d={unitArrow} transform="translate(0 5)" />
        </svg>{' '}
        {horizontalLimit} mm/yr
      </span>
      <span>White: within {SIGNIFICANT_SIGMAS} σ of rest. Grey: no velocity yet</span>
    </>
  );
}
