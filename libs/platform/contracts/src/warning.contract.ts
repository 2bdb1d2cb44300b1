import { z } from 'zod';
import { sessionMovementSchema } from '@groundshift/time-series';
import { listedAlarmSchema } from './alarm.contract';
import { gpsTimeSchema, lineSchema, periodFields, periodIsOrdered } from './field.contract';
import { pageFields } from './page.contract';
import { stationSchema, stationStatisticsSchema, tableChangeFields } from './station.contract';

export const warningSchema = z
  .object({
    code: z.string(),
    message: z.string(),
    station: z.string().optional(),
    file: z.string().optional(),
    line: z.int().optional(),
    left_out: z.boolean().optional().describe('Set when something supplied was left out.'),
    session: gpsTimeSchema.optional().describe('The start of the session that it concerns.'),
    count: z.int().optional().describe('How many warnings of one cause it stands for, if several.'),
    files: z.array(z.string()).optional().describe('All the files of those, if several.'),
  })
  .meta({ id: 'Warning' });
export type WarningView = z.infer<typeof warningSchema>;

export const warningsQuerySchema = z
  .strictObject({
    station: lineSchema(64).optional(),
    code: lineSchema(64).optional(),
    gather: z
      .enum(['true', 'false'])
      .default('false')
      .describe('`true`: one for each cause, as in the summary.'),
    ...periodFields,
    ...pageFields,
  })
  .check(periodIsOrdered);
export type WarningsQuery = z.output<typeof warningsQuerySchema>;

export const movementSchema = z
  .object({ station: z.string(), ...sessionMovementSchema.shape })
  .meta({ id: 'Movement', description: 'A step or creep within a session.' });
export type MovementView = z.infer<typeof movementSchema>;

export const movementsQuerySchema = z
  .strictObject({
    station: lineSchema(130).optional().describe('An id, or `FIRST>SECOND`.'),
    ...periodFields,
  })
  .check(periodIsOrdered);
export type MovementsQuery = z.output<typeof movementsQuerySchema>;

export const summarySchema = z
  .object({
    simulated: z.boolean().describe('Whether the observations came from the simulator.'),
    stations: z.array(stationStatisticsSchema),
    pairs: z.array(stationStatisticsSchema).describe('Each has the id `FIRST>SECOND`.'),
    warnings: z.array(warningSchema),
    movements: z.array(movementSchema).describe('In order of time.'),
    alarms: z.array(listedAlarmSchema).describe('The active ones.'),
  })
  .meta({ id: 'Summary', description: 'The same as summary.json.' });
export type SummaryView = z.infer<typeof summarySchema>;

export const storedTableSchema = z.object({
  items: z.array(stationSchema),
  next: z.string().nullable(),
  ...tableChangeFields,
  warnings: z.array(warningSchema).describe('What was assumed or left out in reading the table.'),
});
export type StoredTable = z.infer<typeof storedTableSchema>;

export const tableChangeSchema = z.object({
  ...tableChangeFields,
  warnings: z.array(warningSchema),
});
export type TableChange = z.infer<typeof tableChangeSchema>;

export const changedStationSchema = stationSchema.extend(tableChangeSchema.shape);
export type ChangedStation = z.infer<typeof changedStationSchema>;
