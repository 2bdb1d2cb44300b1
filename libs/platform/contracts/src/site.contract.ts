import { z } from 'zod';
import { axisSchema, isTimeZone } from '@groundshift/time-series';
import { lineSchema } from './field.contract';

/** Part of a URL, like a network's name. */
export function pathNameSchema(maxLength: number): z.ZodString {
  return lineSchema(maxLength).refine(
    (name) => name === name.trim() && !/^\.+$|\//.test(name),
    'A name is part of a URL: no slash, no space at either end, and not dots alone',
  );
}

export const timeZoneSchema = lineSchema(64)
  .refine(isTimeZone, 'Write the name of a time zone, such as Europe/Zurich or Asia/Shanghai')
  .meta({ example: 'Asia/Shanghai' });
export const groupNameSchema = pathNameSchema(64);
const descriptionSchema = lineSchema(500).or(z.literal(''));

export const stationDetailFields = {
  description: descriptionSchema,
  group: groupNameSchema.nullable(),
  axis: axisSchema.nullable().describe("Without one of its own, a station has its group's."),
};

export const writeGroupSchema = z.strictObject({
  description: descriptionSchema.default(''),
  axis: axisSchema.nullable().default(null),
  stations: z
    .array(lineSchema(64))
    .optional()
    .describe('Exactly these are in it afterwards. Default: no change.'),
});
export type WriteGroup = z.output<typeof writeGroupSchema>;

export const groupSchema = z
  .object({
    name: z.string(),
    description: z.string(),
    axis: axisSchema.nullable(),
    stations: z.array(z.string()),
  })
  .meta({ id: 'Group' });
export type GroupView = z.infer<typeof groupSchema>;

const anchorSchema = z.object({
  latitude: z.number().min(-90).max(90),
  longitude: z.number().min(-360).max(360),
  x: z.number().describe("Pixels from the image's left edge."),
  y: z.number().describe("Pixels from the image's top edge."),
});

const anchorText = z
  .string()
  .transform((text): unknown => {
    const [latitude, longitude, x, y, ...more] = text
      .split(',')
      .map((part) => (part.trim() ? Number(part) : NaN));
    return more.length > 0 ? undefined : { latitude, longitude, x, y };
  })
  .pipe(anchorSchema)
  .meta({
    description: 'A place and its pixel: LATITUDE,LONGITUDE,X,Y.',
    example: '46.0801,7.4033,120,860',
  });

export const planQuerySchema = z
  .strictObject({ first: anchorText, second: anchorText })
  .refine(
    ({ first: a, second: b }) =>
      Math.hypot(a.x - b.x, a.y - b.y) >= 10 &&
      (a.latitude !== b.latitude || a.longitude !== b.longitude),
    { path: ['second'], message: 'The two places must differ, and lie at least ten pixels apart' },
  );
export type PlanQuery = z.output<typeof planQuerySchema>;

export const changeSiteSchema = z.strictObject({ time_zone: timeZoneSchema });
export type ChangeSite = z.infer<typeof changeSiteSchema>;

export const siteSchema = z
  .object({
    time_zone: z
      .string()
      .describe('Of the charts, of loads without an offset, and of scheduled reports.'),
    plan: z
      .object({ media_type: z.string(), sha256: z.string(), anchors: z.array(anchorSchema) })
      .nullable(),
  })
  .meta({ id: 'Site' });
export type SiteView = z.infer<typeof siteSchema>;
