import { z } from 'zod';

// An analysis is stored, printed and served as it is, so its fields have their public names.

const components = z.object({ east: z.number(), north: z.number(), up: z.number() });
const gpsDate = z.string().describe('GPS time, written 2021-01-01T00:00:00Z');

const STEP_SOURCES = ['equipment', 'user', 'detected'] as const;

export const stepSchema = z.object({
  date: z.string().describe('The day of the step, 2021-01-01'),
  time: gpsDate.describe('As entered, or the start of the first session after a detected step'),
  source: z.enum(STEP_SOURCES),
  note: z.string(),
  size_mm: components.nullable().describe('Null while one side of the step has no solution'),
  uncertainty_mm: components.nullable(),
  reversed: z.boolean().describe('One of a run of detected steps that ends where it began'),
});

const harmonicSchema = z.object({
  amplitude_mm: components,
  uncertainty_mm: components,
  peak_day: components.describe('Days from the start of the year to the first maximum'),
});

export const rateChangeSchema = z.object({
  date: z.string(),
  time: gpsDate,
  before_mm_per_year: components,
  after_mm_per_year: components,
  uncertainty_mm_per_year: components.describe('Of the difference'),
});

export const analysisSchema = z.object({
  solutions: z.number().int(),
  first: gpsDate.nullable().describe('The middle of the first session'),
  last: gpsDate.nullable().describe('The middle of the last session'),
  method: z.enum(['midas', 'robust-trend']).nullable().describe('Null: too few solutions'),
  velocity_mm_per_year: components.nullable(),
  uncertainty_mm_per_year: components.nullable().describe('One sigma'),
  pairs: z.number().int().nullable().describe('The number of slopes that MIDAS formed'),
  fitted_velocity_mm_per_year: components
    .nullable()
    .describe('The mean rate of the fitted motion, with detected steps taken out too'),
  scatter_mm: components.nullable().describe('Robust scatter about the fitted motion'),
  seasonal: z.object({ annual: harmonicSchema, semiannual: harmonicSchema }).nullable(),
  steps: z.array(stepSchema),
  rate_change: rateChangeSchema.nullable().describe('The latest'),
  outliers: z
    .array(z.object({ time: gpsDate, residual_mm: components }))
    .describe('Flagged by the middle of their session; they stay in the series'),
  trend: z
    .array(z.object({ time: gpsDate, offset_mm: components }))
    .describe('The fitted motion as a line to draw; a step has two points at one time'),
  notes: z.array(z.string()).describe('What a reader must know about these figures'),
});

export type Analysis = z.infer<typeof analysisSchema>;
export type Step = z.infer<typeof stepSchema>;
export type RateChange = z.infer<typeof rateChangeSchema>;
