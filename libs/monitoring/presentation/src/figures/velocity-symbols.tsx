import { range } from 'd3-array';
import type { VNode } from 'preact';
import {
  hasRateChanged,
  type MotionState,
  type MotionSummary,
  presentRate,
  type SignificantParts,
  significantParts,
  significantVelocity,
} from '@groundshift/time-series';
import { yearly } from '../motion-wording';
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

/** What a map shows of each station. */
export type MapQuantity = 'displacement' | 'velocity';

const AT_REST: SignificantParts = { east: 0, north: 0, horizontal: 0, up: 0 };

/** In mm or mm/yr. Undefined for a station of which it is not known, which is not the same as rest. */
export function mappedMovement(
  quantity: MapQuantity,
  motion: MotionSummary | null,
  state: MotionState,
): SignificantParts | undefined {
  if (state === 'unknown' || !motion) return undefined;
  if (quantity === 'displacement') {
    return state === 'still'
      ? AT_REST
      : significantParts(motion.displacement_mm, motion.displacement_uncertainty_mm);
  }
  const now = hasRateChanged(motion) && presentRate(motion);
  return now ? yearly(now) : significantVelocity(motion);
}

/** The sizes of the deepest colour and of the longest arrow on a map. */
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
/** Only a station at rest is white. */
const MOVED_COLOUR = '#17232e';

interface StationSymbolProps {
  role: keyof typeof OUTLINES;
  movement: SignificantParts | undefined;
  limits: VelocityLimits;
  /** Small and faint: a station at rest in a crowd. */
  isMinor: boolean;
  state: MotionState;
}

/** A station at the origin, coloured by its vertical movement, with its horizontal one as an arrow. */
export function StationSymbol({
  role,
  movement,
  limits,
  isMinor,
  state,
}: StationSymbolProps): VNode {
  const arrow = movement && arrowPath(movement, limits.horizontalLimit);
  const level = state === 'still' ? '#fff' : MOVED_COLOUR;
  const colour = movement?.up ? velocityColours(limits.upLimit)(movement.up) : level;
  const fill = movement || state === 'moving' ? colour : NO_VELOCITY_COLOUR;
  return (
    <>
      {state === 'awaiting-confirmation' && (
        <circle r="12" fill="none" stroke="#c98a00" stroke-width="2" stroke-dasharray="4 3" />
      )}
      {arrow && <path class="arrow" d={arrow} />}
      <path class="station" d={OUTLINES[role]} fill={fill} {...(isMinor && MINOR_SYMBOL)} />
    </>
  );
}

export function VelocityLegend(props: VelocityLimits & { quantity: MapQuantity }): VNode {
  const { upLimit, horizontalLimit, quantity } = props;
  const unit = quantity === 'velocity' ? 'mm/yr' : 'mm';
  const colourOf = velocityColours(LEGEND_SHADES);
  const unitArrow = arrowPath({ east: 1, north: 0, horizontal: 1 }, 1);
  return (
    <>
      <span>
        down {upLimit}{' '}
        <svg width="88" height="10" aria-hidden="true">
          {range(-LEGEND_SHADES, LEGEND_SHADES + 1).map((shade, i) => (
            <rect x={i * 8} width="8" height="10" fill={colourOf(shade)} />
          ))}
          <rect x="0.5" y="0.5" width="87" height="9" fill="none" stroke="#8894a0" />
        </svg>{' '}
        up {upLimit} {unit}
      </span>
      <span>
        <svg width={ARROW_LENGTH + 2} height="10" aria-hidden="true">
          <path class="arrow" d={unitArrow} transform="translate(0 5)" />
        </svg>{' '}
        {horizontalLimit} {unit}
      </span>
      <span>
        White: at rest. Black: moved, but not in height. Grey: not known. Dashed ring: awaiting
        confirmation
      </span>
    </>
  );
}
