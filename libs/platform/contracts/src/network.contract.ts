import { z } from 'zod';
import { SOLVED_SYSTEMS } from '@groundshift/observations';
import { SESSION_LENGTHS } from '@groundshift/solutions';
import { instantSchema, lineSchema } from './field.contract';

const sessionSchema = z.enum(SESSION_LENGTHS);

export const networkNameSchema = lineSchema(64).refine(
  (name) => name === name.trim() && !/^\.+$|\//.test(name),
  'A name is part of a URL: no slash, no space at either end, and not dots alone',
);

export const settingsSchema = z
  .strictObject({
    systems: z.array(z.enum(SOLVED_SYSTEMS)).min(1),
    elevation_mask_deg: z.number().min(0).max(60),
    references: z
      .array(lineSchema(64))
      .min(1)
      .nullable()
      .describe('The only references to use, master first. Null: chosen for each monitor.'),
    interpolation: z.enum(['all', 'three']),
    monitor_troposphere: z.enum(['auto', 'model', 'estimate']),
  })
  .meta({ id: 'Settings' });
export type SettingsView = z.infer<typeof settingsSchema>;

export const changeSettingsSchema = settingsSchema.partial();
export type ChangeSettings = z.infer<typeof changeSettingsSchema>;

export const createNetworkSchema = z.strictObject({
  name: networkNameSchema,
  session: sessionSchema.default('24h'),
  settings: changeSettingsSchema.optional(),
  simulated: z.boolean().optional().describe('Makes reports say that the data is simulated.'),
});
export type CreateNetwork = z.output<typeof createNetworkSchema>;

export const changeNetworkSchema = createNetworkSchema.extend({ session: sessionSchema }).partial();
export type ChangeNetwork = z.infer<typeof changeNetworkSchema>;

export const networkSchema = z
  .object({
    name: z.string(),
    session: sessionSchema,
    settings: settingsSchema,
    simulated: z.boolean().describe('Whether its observations come from the simulator.'),
    created_at: instantSchema,
  })
  .meta({ id: 'Network' });
export type NetworkView = z.infer<typeof networkSchema>;

export const statusSchema = z
  .object({
    pending: z.int().describe('0 only when all accepted data has been worked through.'),
    failed: z.int().describe('Jobs that gave up. Each is listed under `failed-jobs`.'),
    files: z.int(),
    refused_files: z.int().describe('Files that held nothing usable.'),
  })
  .meta({ id: 'Status' });
export type StatusView = z.infer<typeof statusSchema>;
