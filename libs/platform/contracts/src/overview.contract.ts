import { z } from 'zod';
import { gpsTimeSchema } from './field.contract';
import { networkSchema, statusSchema } from './network.contract';
import { velocitySchema } from './station.contract';

export const networkOverviewSchema = networkSchema
  .extend({
    status: statusSchema,
    references: z.int(),
    monitors: z.int(),
    first_session: gpsTimeSchema.nullable().describe('The start of the first solved session.'),
    last_session: gpsTimeSchema.nullable().describe('The start of the last solved session.'),
    fixed_in_last_session: z
      .int()
      .describe(
        'Monitors fixed in the last session. Given three references, `direct` does not count.',
      ),
    motion: z.object({
      judged: z.int().describe('Stations that have a velocity.'),
      moving: z
        .int()
        .describe('Stations with a significant velocity, a detected step or a change of rate.'),
      fastest: z.object({ station: z.string(), velocity: velocitySchema }).nullable(),
    }),
    open_alarms: z
      .object({ warning: z.int(), critical: z.int() })
      .describe('Acknowledged ones too.'),
  })
  .meta({ id: 'NetworkOverview' });
export type NetworkOverview = z.infer<typeof networkOverviewSchema>;
