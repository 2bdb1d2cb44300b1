import { z } from 'zod';
import { epochSchema } from './epoch.contract';
import { gpsTimeSchema, instantSchema, periodFields, periodIsOrdered } from './field.contract';
import { pageFields } from './page.contract';
import { stationSchema } from './station.contract';

export const liveEpochSchema = epochSchema
  .extend({
    data_until: gpsTimeSchema.describe(
      'The last epoch that it was solved with. Later than `time` only if a backlog was worked off.',
    ),
  })
  .meta({
    id: 'LiveEpoch',
    description: 'A position as it was first solved. It is never revised.',
  });
export type LiveEpochView = z.infer<typeof liveEpochSchema>;

export const liveEpochsQuerySchema = z
  .strictObject({ ...periodFields, ...pageFields })
  .check(periodIsOrdered);
export type LiveEpochsQuery = z.output<typeof liveEpochsQuerySchema>;

export const liveStationSchema = z
  .object({
    station: z.string(),
    role: stationSchema.shape.role,
    streaming: z.boolean().describe('Whether it has an enabled stream.'),
    last_epoch: gpsTimeSchema.describe('The newest that it has streamed.'),
    age_s: z.number().describe('How long ago that epoch came, by the clock.'),
    received_at: instantSchema,
    solved_until: gpsTimeSchema.nullable().describe('The last epoch that has been tried.'),
    position: liveEpochSchema.nullable().describe("A monitor's newest, which may be old."),
    note: z.string().describe('Why the last epoch that was tried has no position, or a float one.'),
  })
  .meta({ id: 'LiveStation' });
export type LiveStationView = z.infer<typeof liveStationSchema>;

export const EVENT_TYPES = ['solutions', 'epochs', 'movement', 'alarm'] as const;

export const eventIdSchema = z
  .string()
  .regex(/^\d{1,18}$/, 'Give the id of an event, or 0 for all that are kept')
  .transform(BigInt);

export const eventsQuerySchema = z.strictObject({
  types: z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(z.enum(EVENT_TYPES)))
    .optional()
    .describe(`Some of ${EVENT_TYPES.join(', ')}, with commas between. Default: all.`),
  last_event_id: eventIdSchema.optional().describe('For clients that cannot send `Last-Event-ID`.'),
});
export type EventsQuery = z.output<typeof eventsQuerySchema>;
