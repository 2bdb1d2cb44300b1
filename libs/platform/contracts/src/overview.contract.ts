import { z } from 'zod';
import { gpsTimeSchema } from './field.contract';
import { networkSchema, statusSchema } from './network.contract';
import { siteSchema } from './site.contract';
import { motionSchema, velocitySchema } from './station.contract';

export const networkOverviewSchema = networkSchema
  .extend({
    status: statusSchema,
    site: siteSchema,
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
        .describe(
          'Stations with a movement alarm, a significant rate, a step or a change of rate.',
        ),
      fastest: z.object({ station: z.string(), velocity: velocitySchema }).nullable(),
      awaiting_confirmation: z.int().describe('Other stations whose latest solutions stand apart.'),
      unjudged: z.int().describe('Monitors of which it is not known how they move now.'),
      foremost: z
        .object({ station: z.string(), motion: motionSchema.nullable() })
        .nullable()
        .describe('The most urgent station that moves, or else that awaits confirmation.'),
    }),
    notices: z.object({
      rules: z.int().describe('Rules on movement that are switched on.'),
      channels: z.int().describe('Channels that are switched on.'),
      failing: z.int().describe('Notices whose last attempt failed.'),
      error: z.string().nullable().describe('Why the latest of them failed.'),
      lacks_mail_server: z
        .boolean()
        .describe('Whether an e-mail channel has no server to send by.'),
    }),
    open_alarms: z
      .object({ warning: z.int(), critical: z.int() })
      .describe('Acknowledged ones too.'),
  })
  .meta({ id: 'NetworkOverview' });
export type NetworkOverview = z.infer<typeof networkOverviewSchema>;
