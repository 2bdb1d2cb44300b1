import type { Mode } from '@groundshift/solutions';
import { scaleLinear } from 'd3-scale';

/** Hues after Okabe and Ito, which stay apart under every common colour blindness. */
export const MODE_COLOURS: Record<Mode, string> = {
  direct: '#dd9410',
  corrected: '#0a64a4',
  dual: '#b35c93',
};

/** From sinking to rising: orange against purple, as red against green would exclude readers. */
const VELOCITY_COLOURS = ['#9c4300', '#f5a648', '#ffffff', '#a79fd0', '#4a2381'];

/** Keeps a network at rest pale, where a scale fitted to its noise would look alarming. */
const LEAST_VELOCITY_LIMIT_MM_PER_YEAR = 5;

/** The smallest of 1, 2, 3, 5, 10, 20 … that is not below a positive value. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 3, 5].find((factor) => factor * decade >= value) ?? 10);
}

/** A round speed that none of the given velocities exceeds. */
export function velocityLimit(velocitiesMmPerYear: readonly number[]): number {
  return roundUp(Math.max(LEAST_VELOCITY_LIMIT_MM_PER_YEAR, ...velocitiesMmPerYear.map(Math.abs)));
}

export function velocityColours(limitMmPerYear: number): (upMmPerYear: number) => string {
  const stops = [-1, -0.4, 0, 0.4, 1].map((share) => share * limitMmPerYear);
  return scaleLinear(stops, VELOCITY_COLOURS).clamp(true);
}
