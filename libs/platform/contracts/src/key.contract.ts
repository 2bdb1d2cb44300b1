import { z } from 'zod';
import { instantSchema, lineSchema } from './field.contract';

/** Each role can do all that those before it can. */
export const ROLES = ['read', 'write', 'admin'] as const;
export const roleSchema = z.enum(ROLES);
export type Role = z.infer<typeof roleSchema>;

export const createKeySchema = z.strictObject({
  tenant: lineSchema(64).optional().describe("Default: the caller's. A new name makes a tenant."),
  role: roleSchema,
  name: lineSchema(100).optional().describe('What the key is for.'),
  expires_at: z
    .union(
      [z.iso.datetime({ offset: true }), z.iso.date()],
      'Write 2030-01-01 or 2030-01-01T06:00:00Z',
    )
    .optional()
    .describe("From then on it is refused. Default: when the caller's key expires, if it does."),
  networks: z
    .array(lineSchema(64))
    .min(1)
    .max(1000)
    .optional()
    .describe("The only networks that it may use. Default: all of its tenant's."),
});
export type CreateKey = z.infer<typeof createKeySchema>;

export const keySchema = z
  .object({
    id: z.string(),
    tenant: z.string(),
    role: roleSchema,
    operator: z.boolean().describe('Whether it may manage the keys of every tenant.'),
    name: z.string().nullable(),
    created_at: instantSchema,
    expires_at: instantSchema.nullable(),
    networks: z.array(z.string()).nullable().describe("Null: all of its tenant's."),
    revoked_at: instantSchema.nullable(),
  })
  .meta({ id: 'Key' });
export type KeyView = z.infer<typeof keySchema>;

export const createdKeySchema = keySchema.extend({
  key: z.string().describe('The secret. It is shown only here.'),
});
export type CreatedKey = z.infer<typeof createdKeySchema>;

export const identitySchema = z.object({
  key_id: z.string(),
  tenant: z.string(),
  role: roleSchema,
  operator: z.boolean(),
  expires_at: instantSchema.nullable(),
  all_networks: z.boolean().describe('False for a key that is limited to some.'),
  version: z.string().describe("The server's."),
  map_tiles: z
    .object({ url: z.string(), attribution: z.string() })
    .nullable()
    .describe('The tile server for maps, if the operator has set one.'),
});
export type Identity = z.infer<typeof identitySchema>;
