import { applyDecorators, HttpCode, HttpStatus } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBearerAuth, ApiBody, ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { problemSchema, type Role } from '@groundshift/contracts';

declare module 'fastify' {
  interface FastifyContextConfig {
    role?: Role;
    rawBody?: boolean;
  }
}

export interface OperationSettings {
  /** The least role that may call it. */
  role: Role;
  summary: string;
  description?: string;
  /** Default: 200, or 204 when it has no answer. */
  status?: HttpStatus;
  /** The schema of its JSON answer. */
  answer?: z.ZodType;
  /** The media types that it can answer with besides JSON. */
  downloads?: string[];
  /** Further kinds of JSON that it can answer with, by media type. */
  otherJson?: Record<string, z.ZodType>;
  /** The media types of a body that the handler reads itself, as a stream from `@RawBody()`. */
  uploads?: string[];
  /** The schema of such a body when it is JSON. The handler validates it. */
  uploadsJson?: z.ZodType;
}

/** What `declareMediaTypes` adds to the document, since Nest knows one media type per operation. */
export const MEDIA_EXTENSION = 'x-media';
export type OperationMedia = Pick<OperationSettings, 'downloads' | 'uploads'> & { others?: object };

function documentedBody(body: z.ZodType): MethodDecorator {
  return ApiBody({
    schema: z.toJSONSchema(body, { target: 'openapi-3.0', io: 'input' }) as object,
  });
}

/** Declares a route's permission and documents it. A `/v1` route without it refuses every key. */
export function Operation(settings: OperationSettings): MethodDecorator {
  const { role, summary, description = '', answer, downloads, uploads, uploadsJson } = settings;
  const status = settings.status ?? (answer || downloads ? HttpStatus.OK : HttpStatus.NO_CONTENT);
  const others = Object.fromEntries(
    Object.entries(settings.otherJson ?? {}).map(([mediaType, schema]) => [
      mediaType,
      { schema: z.toJSONSchema(schema, { target: 'openapi-3.0' }) },
    ]),
  );
  return applyDecorators(
    RouteConfig({ role, rawBody: uploads !== undefined }),
    HttpCode(status),
    ApiBearerAuth(),
    ApiOperation({ summary, description: `${description} Needs the role \`${role}\`.`.trim() }),
    ApiExtension('x-role', role),
    ApiExtension(MEDIA_EXTENSION, { downloads, uploads, others }),
    ...(uploadsJson ? [documentedBody(uploadsJson)] : []),
    ApiResponse({ status, description: summary, standardSchema: answer }),
    ApiResponse({ status: 'default', description: 'An error', standardSchema: problemSchema }),
  );
}
