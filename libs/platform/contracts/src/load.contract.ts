import { z } from 'zod';
import { LOAD_KINDS, loadModelSchema } from '@groundshift/time-series';
import { averageSchema } from './epoch.contract';
import {
  gpsTimeInputSchema,
  gpsTimeSchema,
  lineSchema,
  namesSchema,
  periodFields,
  periodIsOrdered,
} from './field.contract';
import { pageFields } from './page.contract';
import { pathNameSchema, timeZoneSchema } from './site.contract';
import { warningSchema } from './warning.contract';

export const loadNameSchema = pathNameSchema(100);

export const writeLoadSchema = z.strictObject({
  kind: z.enum(LOAD_KINDS),
  unit: lineSchema(16).or(z.literal('')).default(''),
});
export type WriteLoad = z.output<typeof writeLoadSchema>;

export const loadSchema = z
  .object({
    name: z.string(),
    kind: z.enum(LOAD_KINDS),
    unit: z.string(),
    readings: z.int(),
    first: gpsTimeSchema.nullable(),
    last: gpsTimeSchema.nullable(),
  })
  .meta({ id: 'Load' });
export type LoadView = z.infer<typeof loadSchema>;

export const loadFileQuerySchema = z.strictObject({
  name: lineSchema(200).default('loads.csv').describe('Names the file in messages.'),
  time_zone: timeZoneSchema.optional().describe("Of times without an offset. Default: the site's."),
  date_order: z
    .enum(['day-first', 'month-first'])
    .optional()
    .describe('For dates such as 03/04/2021.'),
});
export type LoadFileQuery = z.output<typeof loadFileQuerySchema>;

export const storedLoadsSchema = z.object({
  items: z.array(loadSchema),
  next: z.string().nullable(),
  warnings: z.array(warningSchema).describe('What was assumed or left out in reading the file.'),
});
export type StoredLoads = z.infer<typeof storedLoadsSchema>;

export const writeReadingsSchema = z
  .array(
    z.strictObject({
      time: lineSchema(40).meta({
        description: "Without an offset it is in the site's zone. A date stands for its noon.",
        example: '2021-01-01T08:00:00+08:00',
      }),
      value: z.number().describe('For rainfall, the amount since the reading before.'),
    }),
  )
  .min(1);
export type WriteReadings = z.infer<typeof writeReadingsSchema>;

export const readingSchema = z
  .object({ time: gpsTimeSchema, value: z.number() })
  .meta({ id: 'Reading' });
export type ReadingView = z.infer<typeof readingSchema>;

export const readingsQuerySchema = z
  .strictObject({
    ...periodFields,
    average: averageSchema
      .optional()
      .describe('One value for each span of this length: the mean, or the sum of rain.'),
    ...pageFields,
  })
  .check(periodIsOrdered);
export type ReadingsQuery = z.output<typeof readingsQuerySchema>;

export const loadModelQuerySchema = z.strictObject({
  loads: namesSchema.optional().describe("Separated by commas. Default: all of the network's."),
  until: gpsTimeInputSchema
    .optional()
    .describe('The end of the fitted days. Default: 180 days before the last.'),
});
export type LoadModelQuery = z.output<typeof loadModelQuerySchema>;

export const seriesLoadModelSchema = loadModelSchema
  .extend({ station: z.string() })
  .meta({ id: 'LoadModel' });
export type LoadModelView = z.infer<typeof seriesLoadModelSchema>;
