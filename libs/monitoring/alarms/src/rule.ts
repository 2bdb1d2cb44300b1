import { parseGpsTime } from '@groundshift/geodesy';
import { z } from 'zod';
import type { RuleKind } from './rule-kind';

/** No rule looks further back at which sessions were fixed. */
export const MOST_COUNTED_SESSIONS = 1000;

/** Names go into the subjects of mails. */
const line = z
  .string()
  .trim()
  .min(1)
  .max(200)
  .refine((text) => !/[\p{Cc}\p{Surrogate}]/u.test(text), 'Control characters are not allowed');
const threshold = z.number().positive().nullable().default(null);

const everyRule = {
  name: line,
  enabled: z.boolean().default(true),
  warning: threshold.describe('In the unit of the kind'),
  critical: threshold.describe('In the unit of `warning`, and above it. For a forecast, below it'),
  action: z
    .string()
    .trim()
    .min(1)
    .max(1000)
    .refine((text) => !/[\p{Cc}\p{Surrogate}]/u.test(text), 'Control characters are not allowed')
    .nullable()
    .default(null)
    .describe('What to do. Its alarms and their notices carry it'),
};
const station = line.nullable().default(null).describe('Null: every station that it suits');
const group = line
  .nullable()
  .default(null)
  .describe('In place of `station`: the stations of a group');
const direction = z.enum(['horizontal', 'vertical', 'along', 'across']);
const sign = z
  .enum(['both', 'positive', 'negative'])
  .default('both')
  .describe("Which sense counts. Positive is up, along the station's axis, or to its right");
const aimed = { station, group, direction, sign };
const anyDirection = z.enum([...direction.options, 'any']).default('any');
const inARow = (count: number): z.ZodDefault<z.ZodNumber> =>
  z.number().int().min(1).max(10).default(count).describe('Solutions in a row');
const datum = z
  .string()
  .refine((text) => parseGpsTime(text) !== undefined, 'Write the date as 2021-01-31')
  .nullable()
  .default(null)
  .describe('The date from which movement counts. Null: the start of the series');
const evidence = {
  sigmas: z.number().min(0).max(10).default(3).describe('How far above its noise a value must be'),
  confirmations: z.number().int().min(1).max(100).default(3).describe('Solutions in a row'),
};

export const ruleSchema = z
  .discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('displacement'),
      ...everyRule,
      ...evidence,
      ...aimed,
      datum,
    }),
    z.strictObject({
      kind: z.literal('velocity'),
      ...everyRule,
      ...evidence,
      ...aimed,
      window_days: z.number().min(1).max(3660).default(90).describe('The latest days to fit'),
    }),
    z.strictObject({
      kind: z.literal('step'),
      ...everyRule,
      ...aimed,
      hold_days: z.number().min(1).max(3660).default(30).describe('How long a step stays an alarm'),
    }),
    z.strictObject({
      kind: z.literal('sudden-movement'),
      ...everyRule,
      station,
      direction: z.enum(['horizontal', 'vertical', 'any']).default('any'),
      hold_days: z
        .number()
        .min(1)
        .max(3660)
        .default(30)
        .describe('How long an acknowledged alarm stays'),
    }),
    z.strictObject({
      kind: z.literal('rate'),
      ...everyRule,
      ...aimed,
      direction: anyDirection,
      sigmas: z
        .number()
        .min(0)
        .max(10)
        .default(4)
        .describe('How far above its noise a value must be'),
      confirmations: inARow(2),
      window_hours: z.number().min(1).max(2160).default(72).describe('The latest hours to fit'),
    }),
    z.strictObject({
      kind: z.literal('acceleration'),
      ...everyRule,
      ...aimed,
      direction: anyDirection,
      confirmations: inARow(2),
    }),
    z.strictObject({
      kind: z.literal('failure-forecast'),
      ...everyRule,
      station,
      group,
      confirmations: inARow(2),
    }),
    z.strictObject({
      kind: z.literal('unexplained-movement'),
      ...everyRule,
      ...aimed,
      sigmas: evidence.sigmas,
      loads: z
        .array(line)
        .max(20)
        .nullable()
        .default(null)
        .describe("Their names. Null: all of the network's"),
      fit_until: datum.describe(
        'The end of the days that the model is fitted to. Null: 180 days ago',
      ),
      window_days: z.number().min(1).max(366).default(14).describe('The latest days to average'),
    }),
    z.strictObject({
      kind: z.literal('differential-settlement'),
      ...everyRule,
      ...evidence,
      station: line,
      other_station: line,
      datum,
    }),
    z.strictObject({
      kind: z.literal('reference-moved'),
      ...everyRule,
      ...evidence,
      station,
      datum,
    }),
    z.strictObject({ kind: z.literal('missing-data'), ...everyRule, station }),
    z.strictObject({ kind: z.literal('missing-orbits'), ...everyRule }),
    z.strictObject({ kind: z.literal('silent-stream'), ...everyRule, station }),
    z.strictObject({
      kind: z.literal('lost-fix'),
      ...everyRule,
      station,
      needs: z
        .enum(['position', 'fixed'])
        .default('position')
        .describe('Whether a float position will do'),
    }),
    z.strictObject({
      kind: z.literal('unfixed'),
      ...everyRule,
      station,
      sessions: z
        .number()
        .int()
        .min(2)
        .max(MOST_COUNTED_SESSIONS)
        .default(6)
        .describe('The latest to count'),
    }),
  ])
  .refine((rule) => rule.warning !== null || rule.critical !== null, {
    path: ['warning'],
    message: 'Give a warning threshold, a critical one, or both',
  })
  .refine(
    (rule) => rule.kind === 'failure-forecast' || (rule.warning ?? 0) < (rule.critical ?? Infinity),
    {
      path: ['critical'],
      message: 'The critical threshold must be above the warning threshold',
    },
  )
  .refine(
    (rule) => rule.kind !== 'failure-forecast' || (rule.critical ?? 0) < (rule.warning ?? Infinity),
    {
      path: ['critical'],
      message: 'A forecast is critical at fewer days than it is a warning',
    },
  )
  .refine((rule) => !('group' in rule) || rule.group === null || rule.station === null, {
    path: ['group'],
    message: 'Name a station or a group, not both',
  })
  .refine(
    (rule) =>
      !('sign' in rule) || rule.sign === 'both' || !['horizontal', 'any'].includes(rule.direction),
    {
      path: ['sign'],
      message: 'Only a vertical movement, or one along or across an axis, has a sign',
    },
  )
  .refine((rule) => rule.kind !== 'unfixed' || (rule.critical ?? rule.warning ?? 0) <= 100, {
    path: ['critical'],
    message: 'A share of sessions cannot pass 100 per cent',
  })
  .refine(
    (rule) =>
      rule.kind !== 'differential-settlement' ||
      rule.station.toUpperCase() !== rule.other_station.toUpperCase(),
    { path: ['other_station'], message: 'A pair needs two different stations' },
  );

export type Rule = z.output<typeof ruleSchema>;
/** A rule as a user writes it, with the defaults left out. */
export type RuleInput = z.input<typeof ruleSchema>;
export type RuleOf<Kind extends RuleKind> = Extract<Rule, { kind: Kind }>;
