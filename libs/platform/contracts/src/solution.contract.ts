import { z } from 'zod';
import {
  enuSchema,
  gpsTimeSchema,
  instantSchema,
  modeSchema,
  periodFields,
  periodIsOrdered,
  solutionStatusSchema,
} from './field.contract';
import { settingsSchema } from './network.contract';
import { MAX_PAGE_SIZE, pageFields } from './page.contract';

const measured = z.number().nullable();

export const solutionSchema = z
  .object({
    station: z.string(),
    start: gpsTimeSchema,
    end: gpsTimeSchema,
    mode: modeSchema,
    status: solutionStatusSchema,
    x_m: measured,
    y_m: measured,
    z_m: measured,
    east_mm: measured,
    north_mm: measured,
    up_mm: measured,
    sigma_east_mm: measured,
    sigma_north_mm: measured,
    sigma_up_mm: measured,
    fixed_share: z.number(),
    references: z.array(z.string()).describe('Master first.'),
    note: z.string(),
    revision: z.int().describe('Counts from 1 for each station, session and mode.'),
  })
  .meta({ id: 'Solution', description: 'A row of solutions.csv. Null numbers if rejected.' });
export type SolutionView = z.infer<typeof solutionSchema>;

const seriesModeSchema = modeSchema
  .optional()
  .describe('Default: `corrected` for a monitor or a pair, `dual` for a reference.');

export const SERIES_FORMATS = ['json', 'csv', 'tenv3', 'pos'] as const;
export type SeriesFormat = (typeof SERIES_FORMATS)[number];

export const seriesQuerySchema = z
  .strictObject({
    mode: seriesModeSchema,
    ...periodFields,
    format: z.enum(SERIES_FORMATS).default('json'),
    limit: z.coerce
      .number()
      .int()
      .min(1)
      .max(MAX_PAGE_SIZE)
      .optional()
      .describe('Default: 1000 for JSON, and the whole series for the other formats.'),
    cursor: pageFields.cursor,
  })
  .check(periodIsOrdered);
export type SeriesQuery = z.output<typeof seriesQuerySchema>;

export const plotQuerySchema = z
  .strictObject({
    mode: seriesModeSchema,
    ...periodFields,
    max_points: z.coerce.number().int().min(100).max(200_000).default(4000),
  })
  .check(periodIsOrdered);
export type PlotQuery = z.output<typeof plotQuerySchema>;

const column = z.array(z.number());

export const plotSchema = z
  .object({
    station: z.string(),
    mode: modeSchema,
    session_s: z.int().describe("The network's session length."),
    total: z.int().describe('Solutions with coordinates in the period, before thinning.'),
    rejected: z.int(),
    time: column.describe("Each session's start: seconds since 1970, read on the GPS scale."),
    east_mm: column,
    north_mm: column,
    up_mm: column,
    sigma_east_mm: column,
    sigma_north_mm: column,
    sigma_up_mm: column,
    fixed: z.array(z.boolean()),
  })
  .meta({
    id: 'Plot',
    description: 'A series in columns. Thinning keeps real solutions, the extremes among them.',
  });
export type PlotView = z.infer<typeof plotSchema>;

export const revisionsQuerySchema = z.strictObject({ mode: modeSchema.optional() });
export type RevisionsQuery = z.output<typeof revisionsQuerySchema>;

export const revisionSchema = solutionSchema
  .extend({
    current: z.boolean(),
    created_at: instantSchema,
    epochs: z.int(),
    residual_rms_mm: measured,
    provenance: z.object({
      software_version: z.string(),
      settings: settingsSchema,
      weights: z.record(z.string(), z.number()).nullable().describe('α by reference.'),
      stations: z.array(
        z.object({
          id: z.string(),
          held_xyz_m: z.array(z.number()).nullable().describe("A reference's coordinates."),
          antennas: z.array(
            z.object({
              from: gpsTimeSchema,
              antenna: z.string().nullable(),
              calibration: z.string().nullable().describe('The ANTEX record that was applied.'),
              eccentricity_m: enuSchema,
            }),
          ),
        }),
      ),
      files: z
        .array(z.object({ id: z.string(), name: z.string(), sha256: z.string() }))
        .describe('Those of its inputs that have not been deleted since.'),
    }),
  })
  .meta({ id: 'Revision' });
export type RevisionView = z.infer<typeof revisionSchema>;
