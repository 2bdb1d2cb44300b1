import { z } from 'zod';
import {
  gpsTimeInputSchema,
  gpsTimeSchema,
  instantSchema,
  lineSchema,
  periodFields,
  periodIsOrdered,
} from './field.contract';
import { pageFields } from './page.contract';
import { warningSchema } from './warning.contract';

export const uploadQuerySchema = z.strictObject({
  name: lineSchema(255).describe("The file's name. It names the station if the content does not."),
  date: gpsTimeInputSchema.optional().describe('Any day of its week, for RTCM that names none.'),
});
export type UploadQuery = z.output<typeof uploadQuerySchema>;

const fileStateSchema = z
  .enum(['pending', 'ingested', 'refused', 'failed'])
  .describe('`refused`: it holds nothing usable. `failed`: its job gave up, and can be retried.');

export const fileSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    size_bytes: z.int(),
    sha256: z.string(),
    received_at: instantSchema,
    state: fileStateSchema,
    error: z.string().nullable(),
    contents: z
      .array(
        z.object({
          kind: z.string(),
          station: z.string().nullable(),
          first: gpsTimeSchema.nullable(),
          last: gpsTimeSchema.nullable(),
        }),
      )
      .describe('What was read from it. An archive can hold several things.'),
    warnings: z.array(warningSchema),
  })
  .meta({ id: 'File' });
export type FileView = z.infer<typeof fileSchema>;

export const uploadSchema = fileSchema.extend({
  duplicate: z.boolean().describe('The network had this file already, and nothing was added.'),
});
export type UploadView = z.infer<typeof uploadSchema>;

export const filesQuerySchema = z.strictObject({
  state: fileStateSchema.optional(),
  ...pageFields,
});
export type FilesQuery = z.output<typeof filesQuerySchema>;

export const qualitySchema = z
  .object({
    station: z.string(),
    day: gpsTimeSchema,
    epochs: z.int(),
    interval_s: z.number().nullable(),
    completeness: z.number().describe('The share of the day that has data, 0 to 1.'),
    gaps: z.int(),
    slips: z.int(),
    multipath_m: z.number().nullable().describe('RMS of the code multipath on the first band.'),
    signal_strength_dbhz: z.number().nullable(),
  })
  .meta({ id: 'Quality', description: "A station's observations on one GPS day." });
export type QualityView = z.infer<typeof qualitySchema>;

export const fileDetailSchema = fileSchema.extend({
  quality: z.array(qualitySchema).describe('Of the station-days that it contributes to.'),
});
export type FileDetail = z.infer<typeof fileDetailSchema>;

export const qualityQuerySchema = z
  .strictObject({ ...periodFields, ...pageFields })
  .check(periodIsOrdered);
export type QualityQuery = z.output<typeof qualityQuerySchema>;

const MAX_COVERAGE_DAYS = 366;

export const coverageQuerySchema = z.strictObject({
  days: z.coerce.number().int().min(1).max(MAX_COVERAGE_DAYS).default(60),
  to: gpsTimeInputSchema.optional().describe('Not included. Default: after the last day of data.'),
});
export type CoverageQuery = z.output<typeof coverageQuerySchema>;

export const coverageSchema = z
  .object({
    days: z.array(z.string()).describe('Consecutive GPS days, as `2021-01-01`.'),
    sessions_per_day: z.int(),
    stations: z.array(
      z.object({
        id: z.string(),
        completeness: z.array(z.number().nullable()).describe('0 to 1; null without data.'),
        fixed: z.array(z.int()).describe("Sessions, each judged as for a station's `latest`."),
        float: z.array(z.int()),
        rejected: z.array(z.int()),
      }),
    ),
  })
  .meta({ id: 'Coverage', description: "Each station's arrays have one entry for each day." });
export type CoverageView = z.infer<typeof coverageSchema>;
