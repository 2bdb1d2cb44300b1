import { z } from 'zod';
import {
  ALARM_LEVELS,
  NOTICE_EVENTS,
  REPORT_SCHEDULES,
  TEMPLATE_TYPES,
  templateFault,
  WEBHOOK_FORMATS,
} from '@groundshift/alarms';
import { instantSchema, lineSchema } from './field.contract';
import { pageFields } from './page.contract';

const MOST_RECIPIENTS = 20;
const MOST_MINUTES = 30 * 24 * 60;
const MOST_HEADERS = 10;
const OWN_HEADERS =
  /^(host|connection|upgrade|expect|te|transfer-encoding|content-.*|webhook-.*|proxy-.*)$/i;

const headersSchema = z
  .record(
    z.string().regex(/^[\w-]{1,64}$/),
    z.string().regex(/^[ -~]{1,2000}$/, 'Use printable ASCII'),
  )
  .refine((headers) => Object.keys(headers).length <= MOST_HEADERS, `Give ${MOST_HEADERS} at most`)
  .refine(
    (headers) => !Object.keys(headers).some((name) => OWN_HEADERS.test(name)),
    'Groundshift sets that header itself',
  );

const everyChannel = {
  name: lineSchema(200),
  enabled: z.boolean().default(true),
  least_level: z.enum(ALARM_LEVELS).default('warning').describe('Lower alarms are not sent.'),
  after_minutes: z
    .number()
    .min(0)
    .max(MOST_MINUTES)
    .default(0)
    .describe('It hears only of alarms that nobody has acknowledged for so long.'),
  repeat_minutes: z
    .number()
    .min(1)
    .max(MOST_MINUTES)
    .nullable()
    .default(null)
    .describe('An alarm is repeated so often until it is acknowledged. Null: never.'),
};

const webhookSchema = z.strictObject({
  kind: z.literal('webhook'),
  ...everyChannel,
  url: z
    .url({ protocol: /^https?$/, error: 'Write https://HOST/PATH', normalize: true })
    .max(2000)
    .describe('Answers show credentials in it as `***`. Written back unchanged, it keeps them.'),
  format: z.enum(WEBHOOK_FORMATS).default('groundshift').describe('The form of the body.'),
  template: z
    .string()
    .min(1)
    .max(4000)
    .refine((text) => !text.includes('\0'), 'NUL is not allowed')
    .nullable()
    .default(null)
    .describe('The body in the format `template`, with placeholders such as `{{text}}`.'),
  content_type: z
    .enum(TEMPLATE_TYPES)
    .default('application/json')
    .describe("The template's. Values are escaped for it."),
  headers: headersSchema
    .default({})
    .describe(
      "Sent with each request, such as a gateway's Authorization. Answers show `***` for the values, which keeps them.",
    ),
});

const mailSchema = z.strictObject({
  kind: z.literal('email'),
  ...everyChannel,
  to: z.array(z.email().max(254)).min(1).max(MOST_RECIPIENTS),
  alarms: z.boolean().default(true).describe('With false it gets only reports.'),
  report: z
    .enum(REPORT_SCHEDULES)
    .nullable()
    .default(null)
    .describe("Mails the report at 07:00 in the site's time zone."),
  report_days: z
    .int()
    .min(1)
    .max(3660)
    .default(31)
    .describe('The last days of data that a report covers.'),
});

export const writeChannelSchema = z
  .discriminatedUnion('kind', [
    webhookSchema.extend({
      secret: lineSchema(200)
        .min(16)
        .optional()
        .describe('Signs each request. Default: the one it has, or else a random one.'),
    }),
    mailSchema,
  ])
  .superRefine((channel, context) => {
    if (channel.kind !== 'webhook' || channel.format !== 'template') return;
    const { template, content_type } = channel;
    const message =
      template === null ? 'The format template needs one' : templateFault(template, content_type);
    if (message) context.addIssue({ code: 'custom', path: ['template'], message });
  });
export type WriteChannel = z.output<typeof writeChannelSchema>;

const DELIVERY_STATES = ['pending', 'delivered', 'failed'] as const;

export const deliverySchema = z
  .object({
    id: z.string(),
    channel_id: z.string(),
    channel: z.string().describe("The channel's name."),
    alarm_id: z.string().nullable().describe('Null for a test or a report.'),
    station: z.string().nullable().describe("Its alarm's."),
    rule: z.string().nullable().describe("The name of its alarm's rule."),
    event: z.enum(NOTICE_EVENTS),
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
  secret_lost: z
    .boolean()
    .describe('Whether its secret or URL is encrypted with a key that the server lacks.'),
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
