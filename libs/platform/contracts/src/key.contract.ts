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
  version: z.string().describe("The server's."),
  map_tiles: z
    .object({ url: z.string(), attribution: z.string() })
    .nullable()
    .describe('The tile server for maps, if the operator has set one.'),
});
export type Identity = z.infer<typeof identitySchema>;
