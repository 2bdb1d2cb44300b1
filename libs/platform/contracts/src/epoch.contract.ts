import { z } from 'zod';
import { DAY_S } from '@groundshift/geodesy';
import { gpsTimeSchema, modeSchema, periodFields, periodIsOrdered } from './field.contract';
import { MAX_PAGE_SIZE, pageFields } from './page.contract';

const UNIT_S: Record<string, number | undefined> = { s: 1, m: 60, min: 60, h: 3600, d: DAY_S };

export const averageSchema = z
  .string()
  .transform((text, context) => {
    const [, count = '', unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]+)$/i.exec(text) ?? [];
    const lengthS = Number(count) * (UNIT_S[unit.toLowerCase()] ?? NaN);
    if (Number.isInteger(lengthS) && lengthS >= 1 && lengthS <= DAY_S) return lengthS;
    context.addIssue('Write a length from 1s to 24h, such as 15m or 1h');
    return z.NEVER;
  })
  .meta({ description: 'Gives the mean of each span of this length.', example: '15m' });

export const epochsQuerySchema = z
  .strictObject({
    ...periodFields,
    average: averageSchema.optional(),
    format: z.enum(['json', 'csv']).default('json'),
    limit: z.coerce
      .number()
      .int()
      .min(1)
      .max(MAX_PAGE_SIZE)
      .optional()
      .describe('Default: 1000 for JSON, and the whole period for CSV.'),
    cursor: pageFields.cursor,
  })
  .check(periodIsOrdered);
export type EpochsQuery = z.output<typeof epochsQuerySchema>;

export const epochSchema = z
  .object({
    station: z.string(),
    time: gpsTimeSchema.describe('The epoch, or the start of the averaged span.'),
    mode: modeSchema,
    status: z.enum(['fixed', 'float']),
    x_m: z.number(),
    y_m: z.number(),
    z_m: z.number(),
    east_mm: z.number(),
    north_mm: z.number(),
    up_mm: z.number(),
    sigma_east_mm: z.number(),
    sigma_north_mm: z.number(),
    sigma_up_mm: z.number(),
    satellites: z.int(),
  })
  .meta({ id: 'Epoch', description: 'A row of epochs.csv.' });
export type EpochView = z.infer<typeof epochSchema>;
