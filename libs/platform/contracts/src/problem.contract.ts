import { z } from 'zod';

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe('The cause and, where there is one, the remedy.'),
    instance: z.string(),
    code: z.string().describe('Stable and kebab-case, for programs: `network-not-found`.'),
    errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
    trace_id: z.string().optional().describe('Finds the request in the logs.'),
  })
  .meta({ id: 'Problem', description: 'An error, as RFC 9457 defines it.' });
export type Problem = z.infer<typeof problemSchema>;
