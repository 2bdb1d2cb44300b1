import { RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import { z } from 'zod';
import type { Estimate } from './motion/motion-fit';

export const axisSchema = z.strictObject({
  name: z
    .string()
    .trim()
    .min(1)
    .max(40)
    .describe('What a positive movement along it is called: `downstream`'),
  azimuth_deg: z.number().min(0).max(360).describe('Clockwise from north'),
});

/** The direction in the plane that matters to a structure. */
export type Axis = z.infer<typeof axisSchema>;

export interface OnAxis {
  along: number;
  /** Positive to the right of someone who looks along the axis. */
  across: number;
}

/** The horizontal part of an estimate in a structure's axes. East and north count as uncorrelated. */
export function onAxis(
  { azimuth_deg }: Axis,
  { value, sigma }: Estimate,
): { value: OnAxis; sigma: OnAxis } {
  const sine = Math.sin(azimuth_deg * RADIANS_PER_DEGREE);
  const cosine = Math.cos(azimuth_deg * RADIANS_PER_DEGREE);
  return {
    value: {
      along: value.east * sine + value.north * cosine,
      across: value.east * cosine - value.north * sine,
    },
    sigma: {
      along: Math.hypot(sigma.east * sine, sigma.north * cosine),
      across: Math.hypot(sigma.east * cosine, sigma.north * sine),
    },
  };
}
