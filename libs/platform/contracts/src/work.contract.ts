import { z } from 'zod';
import { gpsTimeSchema, instantSchema, periodFields, periodIsOrdered } from './field.contract';
import { warningSchema } from './warning.contract';

export const reprocessSchema = z
  .strictObject({
    ...periodFields,
    reread: z.boolean().optional().describe('Start from the original files, as after an upgrade.'),
  })
  .check(periodIsOrdered)
  .prefault({});
export type Reprocess = z.output<typeof reprocessSchema>;

export const runSchema = z
  .object({
    id: z.string(),
    from: gpsTimeSchema.nullable(),
    to: gpsTimeSchema.nullable(),
    state: z.enum(['running', 'done', 'cancelled']),
    total: z.int().describe('Sessions to solve again.'),
    done: z.int(),
    failed: z.int(),
    created_at: instantSchema,
    finished_at: instantSchema.nullable(),
  })
  .meta({ id: 'ReprocessingRun' });
export type RunView = z.infer<typeof runSchema>;

export const failedJobSchema = z
  .object({
    id: z.string(),
    service: z.string(),
    subject: z.string().describe('The file, session or station that it worked on.'),
    reason: z.string(),
    attempts: z.int(),
    failed_at: instantSchema,
  })
  .meta({ id: 'FailedJob' });
export type FailedJobView = z.infer<typeof failedJobSchema>;

export const retriedSchema = z.object({ retried: z.int() });
export type RetriedView = z.infer<typeof retriedSchema>;

export const startedRunSchema = runSchema.extend({
  warnings: z.array(warningSchema).describe('What retention has put out of its reach.'),
});
export type StartedRun = z.infer<typeof startedRunSchema>;
