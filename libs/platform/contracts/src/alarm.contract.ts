import { z } from 'zod';
import {
  ALARM_LEVELS,
  ALARM_STATES,
  alarmEventSchema,
  alarmSchema,
  ruleSchema,
} from '@groundshift/alarms';
import { deliverySchema } from './channel.contract';
import { instantSchema, lineSchema } from './field.contract';
import { pageFields } from './page.contract';

export const writeRuleSchema = ruleSchema.meta({ id: 'RuleSettings' });

export const storedRuleSchema = z
  .intersection(
    ruleSchema,
    z.object({ id: z.string(), unit: z.string(), created_at: instantSchema }),
  )
  .meta({ id: 'Rule' });
export type RuleView = z.infer<typeof storedRuleSchema>;

export const alarmsQuerySchema = z.strictObject({
  state: z
    .enum([...ALARM_STATES, 'active'])
    .optional()
    .describe('`active` is open or acknowledged.'),
  level: z.enum(ALARM_LEVELS).optional(),
  station: lineSchema(64).optional(),
  ...pageFields,
});
export type AlarmsQuery = z.output<typeof alarmsQuerySchema>;

export const listedAlarmSchema = alarmSchema.meta({ id: 'Alarm' });
export type AlarmView = z.infer<typeof listedAlarmSchema>;

export const tenantAlarmSchema = z
  .object({ network: z.string(), ...alarmSchema.shape })
  .meta({ id: 'NetworkAlarm' });
export type TenantAlarmView = z.infer<typeof tenantAlarmSchema>;

export const alarmHistorySchema = alarmSchema
  .extend({
    events: z.array(alarmEventSchema).describe('Oldest first.'),
    deliveries: z.array(deliverySchema),
  })
  .meta({ id: 'AlarmHistory' });
export type AlarmHistoryView = z.infer<typeof alarmHistorySchema>;

export const acknowledgeSchema = z
  .strictObject({
    note: lineSchema(2000).or(z.literal('')).optional(),
    by: lineSchema(100).optional().describe("Who is on it. Default: the key's name."),
  })
  .default({});
export type Acknowledge = z.output<typeof acknowledgeSchema>;
