import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import {
  declareEtag,
  declareRefusals,
  declareWebhook,
  noticeComponent,
  SHARED_RESPONSES,
} from './openapi-answers';
import { MEDIA_EXTENSION, type OperationMedia } from './operation.decorator';

type PathItem = OpenAPIObject['paths'][string];
type OperationObject = NonNullable<PathItem['get']> & { [MEDIA_EXTENSION]?: OperationMedia };

const METHODS = ['get', 'put', 'post', 'patch', 'delete'] as const;
const DESCRIPTION =
  'GNSS deformation monitoring. Session times are on the GPS scale; fields that end in `_at` ' +
  'are UTC. Errors follow RFC 9457.';

function byteContent(mediaTypes: string[] = []): object {
  const bytes = { schema: { type: 'string', format: 'binary' } };
  return Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, bytes]));
}

/** From the route alone, so that generated clients keep their names: `getNetworksFilesById`. */
function operationId(method: string, path: string): string {
  const named = path
    .replace(/^\/v1/, '')
    .replace(/\{(id)\}|\{(\w+)\}$/g, 'by-$1$2')
    .replace(/\{\w+\}/g, '');
  return method + named.replace(/\W+(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The guard reads `{network}`, so no handler declares it. */
function declarePathParameters(path: string, operation: OperationObject): void {
  const others = (operation.parameters ?? []).filter((one) => !('in' in one && one.in === 'path'));
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path' as const,
    required: true,
    schema: { type: 'string' as const },
  }));
  operation.parameters = [...inPath, ...others];
}

function declareMediaTypes(operation: OperationObject): void {
  const { downloads, uploads, others } = operation[MEDIA_EXTENSION] ?? {};
  delete operation[MEDIA_EXTENSION];
  for (const [status, response] of Object.entries(operation.responses)) {
    if (!response || '$ref' in response) continue;
    if (status === 'default' && response.content) {
      response.content = { 'application/problem+json': response.content['application/json'] };
    } else if (downloads) {
      response.content = { ...response.content, ...byteContent(downloads), ...others };
    }
  }
  if (uploads) {
    const { requestBody } = operation;
    const json = requestBody && 'content' in requestBody ? requestBody.content : {};
    operation.requestBody = { required: true, content: { ...byteContent(uploads), ...json } };
  }
}

interface Schema {
  type?: string;
  nullable?: boolean;
  enum?: unknown[];
  allOf?: unknown[];
  additionalProperties?: unknown;
}

/** What the schemas that come from zod lack, or have too much of, in OpenAPI 3.0. */
function mended(schema: Schema): Schema {
  // Answers gain fields over time, so a generated client must not refuse those it does not know.
  const { additionalProperties, ...open } = schema;
  const kept = additionalProperties === false ? open : schema;
  if (kept.nullable !== true) return kept;
  return {
    ...kept,
    // `nullable` counts only beside a type, and a list of values must hold null itself.
    ...(kept.allOf && { type: kept.type ?? 'object' }),
    ...(kept.enum && { enum: [...new Set([...kept.enum, null])] }),
  };
}

function mendSchemas(document: OpenAPIObject): OpenAPIObject {
  const text = JSON.stringify(document, (_, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value) ? mended(value) : value,
  );
  return JSON.parse(text) as OpenAPIObject;
}

function createDocument(app: INestApplication, version: string): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setTitle('Groundshift')
    .setDescription(DESCRIPTION)
    .setVersion(version)
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/', 'The server that serves this document')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined })
    .build();
  const document = SwaggerModule.createDocument(app, outline);
  for (const [path, item] of Object.entries(document.paths)) {
    for (const method of METHODS) {
      const operation = item[method];
      if (!operation) continue;
      operation.operationId = operationId(method, path);
      declarePathParameters(path, operation);
      declareMediaTypes(operation);
      operation.security ??= [];
      if (!path.startsWith('/v1/')) continue;
      declareRefusals(method, path, operation);
      if (method === 'get') declareEtag(operation);
      if (method === 'post' && path.endsWith('/channels')) declareWebhook(operation);
    }
  }
  const schemas = { ...document.components?.schemas, Notice: noticeComponent() };
  return mendSchemas({
    ...document,
    components: { ...document.components, schemas, responses: SHARED_RESPONSES },
  });
}

/** `/openapi.json`, made when it is first asked for, and `/docs` from files in the package. */
export function serveOpenApi(app: INestApplication, version: string): void {
  let document: OpenAPIObject | undefined;
  SwaggerModule.setup('docs', app, () => (document ??= createDocument(app, version)), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Groundshift REST',
    // By default the page sends the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
