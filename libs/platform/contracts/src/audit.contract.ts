import { z } from 'zod';
import { instantSchema } from './field.contract';
import { pageFields } from './page.contract';

const objectSchema = z.enum([
  'network',
  'station',
  'pair',
  'origin',
  'step',
  'rule',
  'channel',
  'source',
  'file',
  'key',
  'site',
  'group',
  'load',
]);
export type AuditedObject = z.infer<typeof objectSchema>;

export const changeSchema = z
  .object({
    object: objectSchema,
    name: z.string(),
    action: z.enum(['created', 'changed', 'deleted', 'retired', 'restored', 'revoked']),
    changes: z
      .array(z.object({ field: z.string(), old: z.unknown(), new: z.unknown() }))
      .describe('The fields that differ. Null stands for no value, and `***` for a secret.'),
  })
  .meta({ id: 'Change' });
export type ChangeView = z.infer<typeof changeSchema>;

export const auditEntrySchema = changeSchema
  .extend({
    id: z.int(),
    at: instantSchema,
    key_id: z.string().nullable().describe('Null for a change made on the command line.'),
    actor: z.string().describe("The key's name."),
    network: z.string().nullable().describe('As it was named then. Null for a key.'),
  })
  .meta({ id: 'AuditEntry' });
export type AuditEntryView = z.infer<typeof auditEntrySchema>;

export const auditQuerySchema = z.strictObject({ object: objectSchema.optional(), ...pageFields });
export type AuditQuery = z.output<typeof auditQuerySchema>;
