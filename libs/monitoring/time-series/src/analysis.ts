import { z } from 'zod';
import { sessionMovementSchema } from './session-movement';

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
  confirmed: z.boolean().describe('False while fewer than three solutions show a detected step'),
});

export const departureSchema = z.object({
  time: gpsDate.describe('The start of the first session that departs'),
  solutions: z.number().int().describe('How many depart: one or two'),
  size_mm: components.describe('Of the latest solution, from the course of the earlier ones'),
  uncertainty_mm: components,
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

const accelerationSchema = z.object({
  onset: gpsDate.describe('When the speed began to rise'),
  mm_per_day2: z.number().describe('The gain in speed along `direction`'),
  uncertainty_mm_per_day2: z.number(),
  direction: components.describe('A unit vector'),
  inverse_velocity: z
    .array(
      z.object({ time: gpsDate, days_per_mm: z.number(), uncertainty_days_per_mm: z.number() }),
    )
    .describe('From the onset on. It falls to zero at failure'),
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
  datum_mm: components.nullable().describe('Where the first solutions stood, from the origin'),
  displacement_mm: components
    .nullable()
    .describe('Of the latest solution from the first ones, without changes of equipment'),
  displacement_uncertainty_mm: components.nullable(),
  recent_rate_mm_per_day: components
    .nullable()
    .describe('Of the last 30 days, or of the time since the rate changed'),
  recent_rate_uncertainty_mm_per_day: components.nullable(),
  recent_rate_since: gpsDate
    .nullable()
    .describe('The first solution that the recent rate rests on'),
  accelerating: z.boolean(),
  acceleration: accelerationSchema.nullable(),
  failure_forecast: z
    .object({ earliest: gpsDate, likely: gpsDate, latest: gpsDate })
    .nullable()
    .describe('When the slope fails if it goes on so. It is withdrawn when the slope slows down'),
  scatter_mm: components.nullable().describe('Robust scatter about the fitted motion'),
  seasonal: z.object({ annual: harmonicSchema, semiannual: harmonicSchema }).nullable(),
  steps: z.array(stepSchema),
  rate_change: rateChangeSchema.nullable().describe('The latest'),
  awaiting_confirmation: departureSchema
    .nullable()
    .describe(
      'The latest solutions, if they stand apart. Only later ones can show them to be outliers',
    ),
  last_movement: sessionMovementSchema
    .nullable()
    .describe('The latest step or creep within a session that no known step explains'),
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

/** As much of an analysis as says whether, how far, how fast and since when a station has moved. */
export const motionSummarySchema = analysisSchema
  .omit({
    pairs: true,
    fitted_velocity_mm_per_year: true,
    scatter_mm: true,
    seasonal: true,
    steps: true,
    acceleration: true,
    outliers: true,
    trend: true,
    notes: true,
  })
  .extend({ last_step: stepSchema.nullable().describe('The latest detected step') });
export type MotionSummary = z.infer<typeof motionSummarySchema>;

/** Gives an analysis that release 1.0.0 stored the fields that it lacks. */
export function completeAnalysis(stored: Analysis): Analysis {
  const absent: Partial<Analysis> = {
    datum_mm: null,
    displacement_mm: null,
    displacement_uncertainty_mm: null,
    recent_rate_mm_per_day: null,
    recent_rate_uncertainty_mm_per_day: null,
    recent_rate_since: null,
    accelerating: false,
    acceleration: null,
    failure_forecast: null,
    awaiting_confirmation: null,
    last_movement: null,
  };
  const confirmed: Partial<Step> = { confirmed: true };
  return { ...absent, ...stored, steps: stored.steps.map((step) => ({ ...confirmed, ...step })) };
}
