import { z } from 'zod';
import { parseGpsTime } from '@groundshift/geodesy';
import { MODES } from '@groundshift/solutions';

export const modeSchema = z.enum(MODES);
export const solutionStatusSchema = z.enum(['fixed', 'float', 'rejected']);

export const gpsTimeSchema = z
  .string()
  .meta({ description: 'On the GPS time scale.', example: '2021-01-01T00:00:00Z' });

export const instantSchema = z
  .string()
  .meta({ description: 'UTC.', example: '2021-01-02T00:04:11.250Z' });

/** A GPS time that a client sends. It is parsed to a `GpsTime`. */
export const gpsTimeInputSchema = z
  .string()
  .transform((text, context) => {
    const time = parseGpsTime(text);
    if (time === undefined)
      context.addIssue('Write 2021-01-01, 2021-01-01T06:00:00Z or 2021-01-01T14:00:00+08:00');
    return time ?? z.NEVER;
  })
  .meta({
    description: 'A date, or a date and time, on the GPS scale, with or without an offset.',
    example: '2021-01-01',
  });

/** One line of a user's text. PostgreSQL cannot hold NUL, and headers and logs no line break. */
export function lineSchema(maxLength: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(maxLength)
    .refine((text) => !/\p{Cc}/u.test(text), 'Control characters are not allowed');
}

/** A list in a query. */
export const namesSchema = lineSchema(8000).transform((text) =>
  text
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean),
);

/** `from` is included and `to` is not; both are compared with a session's start. */
export const periodFields = {
  from: gpsTimeInputSchema.optional(),
  to: gpsTimeInputSchema.optional(),
};

/** For `.check` on any object with `periodFields`. */
export const periodIsOrdered = z.refine<{ from?: number; to?: number }>(
  ({ from, to }) => from === undefined || to === undefined || from < to,
  { path: ['to'], message: '`to` must be later than `from`; it is not included' },
);

export const periodSchema = z.strictObject(periodFields).check(periodIsOrdered);
export type Period = z.output<typeof periodSchema>;

export const enuSchema = z.object({ east: z.number(), north: z.number(), up: z.number() });
