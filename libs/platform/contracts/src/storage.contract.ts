import { z } from 'zod';
import { gpsTimeSchema } from './field.contract';

const days = (what: string): z.ZodDefault<z.ZodNullable<z.ZodInt>> =>
  z.int().min(1).max(36_600).nullable().default(null).describe(what);

export const retentionSchema = z
  .strictObject({
    originals_days: days('Files as they were received. Their names and digests stay.'),
    blocks_days: days('The observations read from them. Their sessions can never be solved again.'),
    epochs_days: days('The positions of the live view.'),
    products_days: days('Residual products. Reprocessing makes them again.'),
    revisions_days: days('Solutions that a later revision has replaced.'),
    logs_days: days('Sent notices, finished runs, and the warnings of sessions.'),
  })
  .meta({ id: 'Retention', description: 'How many days each kind is kept. Null: for ever.' });
export type RetentionView = z.output<typeof retentionSchema>;

export const storageSchema = z
  .object({
    bytes: z
      .object({
        originals: z.number(),
        blocks: z.number(),
        epochs: z.number(),
        products: z.number(),
        solutions: z.number(),
        revisions: z.number(),
        logs: z.number(),
      })
      .describe('Of its rows, without indexes.'),
    retention: retentionSchema,
    closed_before: gpsTimeSchema
      .nullable()
      .describe('Sessions before it keep their solutions, and are never solved again.'),
  })
  .meta({ id: 'Storage' });
export type StorageView = z.output<typeof storageSchema>;
