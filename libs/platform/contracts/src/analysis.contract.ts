import { z } from 'zod';
import { analysisSchema } from '@groundshift/time-series';
import {
  gpsTimeInputSchema,
  gpsTimeSchema,
  lineSchema,
  modeSchema,
  periodFields,
  periodIsOrdered,
} from './field.contract';

export const analysisQuerySchema = z
  .strictObject({
    mode: modeSchema.optional().describe('Default: the mode that alarms are judged on.'),
    ...periodFields,
  })
  .check(periodIsOrdered);
export type AnalysisQuery = z.output<typeof analysisQuerySchema>;

export const seriesAnalysisSchema = analysisSchema
  .extend({ station: z.string(), mode: modeSchema })
  .meta({ id: 'Analysis' });
export type AnalysisView = z.infer<typeof seriesAnalysisSchema>;

export const createKnownStepSchema = z.strictObject({
  date: gpsTimeInputSchema,
  source: z
    .enum(['equipment', 'user'])
    .default('user')
    .describe('An `equipment` step is not ground movement, and is taken out of displacements.'),
  note: lineSchema(500).optional(),
});
export type CreateKnownStep = z.output<typeof createKnownStepSchema>;

export const knownStepSchema = z
  .object({
    id: z.string().nullable().describe('Null for a change of antenna, which cannot be deleted.'),
    date: z.string(),
    time: gpsTimeSchema,
    source: z.enum(['equipment', 'user']),
    note: z.string(),
  })
  .meta({ id: 'KnownStep' });
export type KnownStepView = z.infer<typeof knownStepSchema>;
