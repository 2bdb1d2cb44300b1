import { formatGpsTime } from '@groundshift/geodesy';
import { type Movement, MOVEMENT_KINDS } from '@groundshift/solutions';
import { z } from 'zod';
import type { Estimate } from './motion/motion-fit';
import { byComponent, COMPONENTS } from './series';

export const sessionMovementSchema = z.object({
  kind: z.enum(MOVEMENT_KINDS),
  time: z.string().describe('The first epoch after a step, or the start of creep, in GPS time'),
  end: z.string().describe('The last epoch of creep. For a step it equals `time`'),
  detected: z.string().describe('The first epoch at which the data sufficed to show it'),
  east_mm: z.number().describe('The size of a step, or the total of creep'),
  north_mm: z.number(),
  up_mm: z.number(),
  sigma_east_mm: z.number(),
  sigma_north_mm: z.number(),
  sigma_up_mm: z.number(),
});
export type SessionMovement = z.infer<typeof sessionMovementSchema>;

export function movementMm({ displacementM, sigmaM }: Movement): Estimate {
  return {
    value: byComponent((c) => 1000 * displacementM[COMPONENTS.indexOf(c)]),
    sigma: byComponent((c) => 1000 * sigmaM[COMPONENTS.indexOf(c)]),
  };
}

/** In the form that users see. */
export function sessionMovement(movement: Movement): SessionMovement {
  const { value, sigma } = movementMm(movement);
  const rounded = (mm: number): number => Math.round(mm * 100) / 100 + 0;
  return {
    kind: movement.kind,
    time: formatGpsTime(movement.time),
    end: formatGpsTime(movement.end),
    detected: formatGpsTime(movement.detected),
    east_mm: rounded(value.east),
    north_mm: rounded(value.north),
    up_mm: rounded(value.up),
    sigma_east_mm: rounded(sigma.east),
    sigma_north_mm: rounded(sigma.north),
    sigma_up_mm: rounded(sigma.up),
  };
}
