import { z } from 'zod';
import { RULE_KINDS } from './rule-kind';

export const ALARM_LEVELS = ['warning', 'critical'] as const;
export const ALARM_STATES = ['open', 'acknowledged', 'cleared'] as const;
export const ALARM_EVENTS = [
  'opened',
  'escalated',
  'eased',
  'acknowledged',
  'cleared',
  'withdrawn',
] as const;

const instant = z.string().describe('UTC, by the clock');

export const alarmEventSchema = z.object({
  event: z.enum(ALARM_EVENTS),
  at: instant,
  level: z.enum(ALARM_LEVELS),
  message: z.string().describe('What was found, or the note of an acknowledgement'),
  by: z.string().nullable().describe('Who acknowledged'),
});

export const alarmSchema = z.object({
  id: z.string(),
  rule_id: z.string().nullable().describe('Null once the rule is deleted'),
  rule: z.string().describe("The rule's name"),
  kind: z.enum(RULE_KINDS),
  station: z.string().nullable().describe('Null: the whole network'),
  other_station: z.string().nullable().describe('The second station of a pair'),
  level: z.enum(ALARM_LEVELS),
  state: z.enum(ALARM_STATES),
  message: z.string(),
  action: z.string().nullable().describe('What its rule says to do'),
  value: z.number(),
  uncertainty: z.number().nullable().describe('One sigma'),
  threshold: z.number(),
  unit: z.string(),
  since: z.string().describe('When the condition began in the data, in GPS time'),
  detected: z
    .string()
    .nullable()
    .describe(
      'The first epoch at which the data, read in order, sufficed to raise it. Null from release 1.0.0',
    ),
  opened_at: instant,
  acknowledged_at: instant.nullable(),
  cleared_at: instant.nullable(),
  withdrawn: z
    .string()
    .nullable()
    .describe('Why it ended while its condition may still hold. Null unless it did'),
});

export type Alarm = z.infer<typeof alarmSchema>;
export type AlarmEvent = z.infer<typeof alarmEventSchema>;
/** The events that are sent. */
export type LevelChange = Exclude<(typeof ALARM_EVENTS)[number], 'acknowledged'>;
export type AlarmLevel = (typeof ALARM_LEVELS)[number];
export type AlarmState = (typeof ALARM_STATES)[number];
