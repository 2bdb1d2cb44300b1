import { z } from 'zod';
import { gpsTimeSchema, instantSchema, periodFields, periodIsOrdered } from './field.contract';
import { pageFields } from './page.contract';

export const productsQuerySchema = z
  .strictObject({ ...periodFields, ...pageFields })
  .check(periodIsOrdered);
export type ProductsQuery = z.output<typeof productsQuerySchema>;

export const productSchema = z
  .object({
    start: gpsTimeSchema,
    end: gpsTimeSchema,
    size_bytes: z.int(),
    created_at: instantSchema,
  })
  .meta({ id: 'ResidualProduct' });
export type ProductView = z.infer<typeof productSchema>;

export const residualsQuerySchema = z.strictObject({
  max_points: z.coerce.number().int().min(10).max(10_000).default(300).describe('Per satellite.'),
});
export type ResidualsQuery = z.output<typeof residualsQuerySchema>;

export const residualsSchema = productSchema
  .extend({
    baselines: z.array(
      z.object({
        master: z.string(),
        reference: z.string(),
        length_m: z.number(),
        fixed_share: z.number(),
        rms_mm: z.number().nullable(),
        satellites: z.array(
          z.object({
            satellite: z.string(),
            time: z.array(z.number()).describe('Seconds since 1970, read on the GPS scale.'),
            residual_mm: z.array(z.number().nullable()),
            ionosphere_mm: z.array(z.number().nullable()),
          }),
        ),
      }),
    ),
  })
  .meta({ id: 'Residuals' });
export type ResidualsView = z.infer<typeof residualsSchema>;
