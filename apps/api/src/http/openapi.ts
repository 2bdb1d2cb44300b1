import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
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
  const { downloads, uploads } = operation[MEDIA_EXTENSION] ?? {};
  delete operation[MEDIA_EXTENSION];
  for (const [status, response] of Object.entries(operation.responses)) {
    if (!response || '$ref' in response) continue;
    if (status === 'default' && response.content) {
      response.content = { 'application/problem+json': response.content['application/json'] };
    } else if (downloads) {
      response.content = { ...response.content, ...byteContent(downloads) };
    }
  }
  if (uploads) {
    const { requestBody } = operation;
    const json = requestBody && 'content' in requestBody ? requestBody.content : {};
    operation.requestBody = { required: true, content: { ...byteContent(uploads), ...json } };
  }
}

/** Answers gain fields over time, so a generated client must not refuse those it does not know. */
function allowNewFields(document: OpenAPIObject): OpenAPIObject {
  const text = JSON.stringify(document, (key, value: unknown) =>
    key === 'additionalProperties' && value === false ? undefined : value,
  );
  return JSON.parse(text) as OpenAPIObject;
}

function createDocument(app: INestApplication, version: string): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setTitle('Groundshift')
    .setDescription(DESCRIPTION)
    .setVersion(version)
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
    }
  }
  return allowNewFields(document);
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
