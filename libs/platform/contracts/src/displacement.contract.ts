import { z } from 'zod';
import {
  gpsTimeInputSchema,
  lineSchema,
  modeSchema,
  namesSchema,
  periodFields,
  periodIsOrdered,
} from './field.contract';
import { MAX_PAGE_SIZE, pageFields } from './page.contract';
import { solutionSchema } from './solution.contract';

export const networkSeriesQuerySchema = z
  .strictObject({
    stations: namesSchema
      .optional()
      .describe('Ids or `FIRST>SECOND`, separated by commas. Default: every monitor.'),
    group: lineSchema(64).optional().describe('Only the stations of this group.'),
    mode: modeSchema.optional().describe("Default: each series' leading mode."),
    ...periodFields,
    zero: gpsTimeInputSchema
      .optional()
      .describe(
        "The offsets count from the first solutions at or after it. Default: from the station's origin.",
      ),
    format: z.enum(['json', 'csv']).default('json'),
    limit: z.coerce
      .number()
      .int()
      .min(1)
      .max(MAX_PAGE_SIZE)
      .optional()
      .describe('Default: 1000 for JSON, and everything for CSV.'),
    cursor: pageFields.cursor,
  })
  .check(periodIsOrdered);
export type NetworkSeriesQuery = z.output<typeof networkSeriesQuerySchema>;

const onAxis = z.number().nullable();

export const axialSolutionSchema = solutionSchema
  .extend({
    axis: z
      .string()
      .nullable()
      .describe("The name of the station's axis. Without one, the next four are null."),
    along_mm: onAxis,
    across_mm: onAxis.describe('Positive to the right of the axis.'),
    sigma_along_mm: onAxis,
    sigma_across_mm: onAxis,
  })
  .meta({
    id: 'AxialSolution',
    description: "A solution, with its offsets in the structure's axes too.",
  });
export type AxialSolutionView = z.infer<typeof axialSolutionSchema>;
