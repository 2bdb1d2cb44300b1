import type { OpenAPIObject } from '@nestjs/swagger';
import { z } from 'zod';
import { noticeSchema } from '@groundshift/alarms';

export type OperationObject = NonNullable<OpenAPIObject['paths'][string]['get']>;
type Responses = NonNullable<NonNullable<OpenAPIObject['components']>['responses']>;

const text = { type: 'string' } as const;
const PROBLEM = {
  'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
};

const REFUSALS: Record<string, [name: string, description: string]> = {
  400: ['BadRequest', 'A parameter or the body cannot be used. `detail` says why'],
  401: ['Unauthorized', 'The key is missing, unknown or revoked'],
  403: ['Forbidden', "The key's role is too low"],
  404: ['NotFound', 'Something that the request names does not exist for this tenant'],
  409: ['Conflict', 'It exists already'],
  413: ['TooLarge', 'The body is over the limit'],
  422: [
    'Unprocessable',
    'The request is well formed, but what it asks cannot be done. `detail` says why',
  ],
  429: [
    'TooManyRequests',
    'The key has made too many requests. `Retry-After` gives the seconds to wait',
  ],
};

export const SHARED_RESPONSES: Responses = {
  ...Object.fromEntries(
    Object.values(REFUSALS).map(([name, description]) => [name, { description, content: PROBLEM }]),
  ),
  NotModified: { description: 'The answer has the ETag that was sent in `If-None-Match`' },
};

/** The 4xx answers that a route can give. */
export function declareRefusals(method: string, path: string, operation: OperationObject): void {
  const hasBody = operation.requestBody !== undefined;
  const statuses = [
    400,
    401,
    method !== 'get' || (operation as { 'x-role'?: string })['x-role'] !== 'read' ? 403 : [],
    path.includes('{') ? 404 : [],
    method === 'post' || method === 'patch' ? 409 : [],
    hasBody ? 413 : [],
    422,
    429,
  ].flat();
  for (const status of statuses)
    operation.responses[status] = { $ref: `#/components/responses/${REFUSALS[status][0]}` };
}

/** Every JSON answer to a GET has an ETag. Most downloads are streamed, and have none. */
export function declareEtag(operation: OperationObject): void {
  const answer = operation.responses[200];
  if (!answer || '$ref' in answer || !answer.content?.['application/json']) return;
  answer.headers = { ETag: { description: 'Send it in `If-None-Match` to poll.', schema: text } };
  operation.parameters?.push({
    name: 'If-None-Match',
    in: 'header',
    required: false,
    schema: text,
  });
  operation.responses[304] = { $ref: '#/components/responses/NotModified' };
}

export function noticeComponent(): object {
  const body = z.object({
    id: z.string().describe('The same in every attempt'),
    ...noticeSchema.shape,
  });
  const { properties, ...schema } = z.toJSONSchema(body, { target: 'openapi-3.0' });
  const alarm = {
    type: 'object',
    nullable: true,
    allOf: [{ $ref: '#/components/schemas/Alarm' }],
    description: 'Null in a test',
  };
  return {
    ...schema,
    description: 'The body of a webhook in the format `groundshift`.',
    properties: { ...properties, alarm },
  };
}

/** What Groundshift sends to the address of a webhook. */
export function declareWebhook(operation: OperationObject): void {
  const parameters = ['webhook-id', 'webhook-timestamp', 'webhook-signature'].map((name) => ({
    ...{ name, required: true, schema: text },
    in: 'header' as const,
  }));
  const content = { 'application/json': { schema: { $ref: '#/components/schemas/Notice' } } };
  const post = {
    summary: 'A notice of an alarm',
    operationId: 'receiveNotice',
    security: [],
    parameters,
    requestBody: { required: true, content },
    responses: {
      '2XX': { description: 'Delivered' },
      '4XX': { description: 'It is tried again later' },
    },
  };
  operation.callbacks = { notice: { '{$request.body#/url}': { post } } };
}
