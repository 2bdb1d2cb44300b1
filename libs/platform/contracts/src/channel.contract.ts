import { z } from 'zod';
import { ALARM_EVENTS, ALARM_LEVELS } from '@groundshift/alarms';
import { instantSchema, lineSchema } from './field.contract';
import { pageFields } from './page.contract';

const MOST_RECIPIENTS = 20;

const everyChannel = {
  name: lineSchema(200),
  enabled: z.boolean().default(true),
  least_level: z.enum(ALARM_LEVELS).default('warning').describe('Lower alarms are not sent.'),
};

const webhookSchema = z.strictObject({
  kind: z.literal('webhook'),
  ...everyChannel,
  url: z.url({ protocol: /^https?$/, error: 'Write https://HOST/PATH', normalize: true }).max(2000),
});

const mailSchema = z.strictObject({
  kind: z.literal('email'),
  ...everyChannel,
  to: z.array(z.email().max(254)).min(1).max(MOST_RECIPIENTS),
});

export const writeChannelSchema = z.discriminatedUnion('kind', [
  webhookSchema.extend({
    secret: lineSchema(200)
      .min(16)
      .optional()
      .describe('Signs each request. Default: the one it has, or else a random one.'),
  }),
  mailSchema,
]);
export type WriteChannel = z.output<typeof writeChannelSchema>;

const DELIVERY_STATES = ['pending', 'delivered', 'failed'] as const;

export const deliverySchema = z
  .object({
    id: z.string(),
    channel_id: z.string(),
    channel: z.string().describe("The channel's name."),
    alarm_id: z.string().nullable().describe('Null for a test.'),
    event: z.enum([...ALARM_EVENTS, 'test']).exclude(['acknowledged']),
    state: z.enum(DELIVERY_STATES),
    attempts: z.int(),
    error: z.string().nullable().describe('Why the last attempt failed.'),
    created_at: instantSchema,
    next_attempt_at: instantSchema.nullable(),
    delivered_at: instantSchema.nullable(),
  })
  .meta({ id: 'Delivery' });
export type DeliveryView = z.infer<typeof deliverySchema>;

export const deliveriesQuerySchema = z.strictObject({
  state: z.enum(DELIVERY_STATES).optional(),
  channel: z.uuid().optional(),
  ...pageFields,
});
export type DeliveriesQuery = z.output<typeof deliveriesQuerySchema>;

const storedFields = {
  id: z.string(),
  created_at: instantSchema,
  last_delivery: deliverySchema.nullable(),
};

export const channelSchema = z
  .discriminatedUnion('kind', [
    webhookSchema.extend({
      ...storedFields,
      secret: z.string().optional().describe('Shown only when Groundshift has just made it up.'),
    }),
    mailSchema.extend(storedFields),
  ])
  .meta({ id: 'Channel' });
export type ChannelView = z.infer<typeof channelSchema>;
