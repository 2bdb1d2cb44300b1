/** The parts of JSON Schema and OpenAPI that a client can depend on. */
interface Schema {
  $ref?: string;
  type?: string;
  nullable?: boolean;
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  [bound: string]: unknown;
}

type Content = Record<string, { schema?: Schema }>;

export interface Operation {
  operationId?: string;
  'x-role'?: string;
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { required?: boolean; content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components?: { schemas?: Record<string, Schema> };
}

/** A request may only be accepted more widely than before; an answer may only promise more. */
type Direction = 'request' | 'answer';

const ROLES = [undefined, 'read', 'write', 'admin'];
const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];

function resolve(schema: Schema, document: OpenApi): Schema {
  const { $ref, allOf, ...rest } = schema;
  const target = $ref ? document.components!.schemas![$ref.split('/').pop()!] : allOf?.[0];
  return target ? { ...resolve(target, document), ...rest } : schema;
}

function* tighterLimits(old: Schema, now: Schema, place: string) {
  for (const bound of [...LOWER_BOUNDS, ...UPPER_BOUNDS]) {
    const sign = LOWER_BOUNDS.includes(bound) ? 1 : -1;
    const strictness = (schema: Schema) =>
      schema[bound] === undefined ? -Infinity : sign * Number(schema[bound]);
    if (strictness(now) > strictness(old)) yield `${place}: ${bound} is tighter`;
  }
  if (now.pattern && now.pattern !== old.pattern) yield `${place}: the pattern changed`;
  if (now.enum && !old.enum) yield `${place}: only some values are accepted`;
  if (old.nullable && !now.nullable) yield `${place}: null is no longer accepted`;
  if (old.default !== undefined && JSON.stringify(old.default) !== JSON.stringify(now.default)) {
    yield `${place}: the default changed`;
  }
  for (const name of now.required ?? []) {
    if (!old.required?.includes(name)) yield `${place}.${name}: is now required`;
  }
}

function* weakerPromises(old: Schema, now: Schema, place: string) {
  if (now.nullable && !old.nullable) yield `${place}: may now be null`;
  for (const name of old.required ?? []) {
    if (now.properties?.[name] && !now.required?.includes(name)) {
      yield `${place}.${name}: may now be absent`;
    }
  }
}

class Comparison {
  constructor(
    private readonly before: OpenApi,
    private readonly after: OpenApi,
  ) {}

  *schemas(first: Schema, second: Schema, direction: Direction, place: string): Generator<string> {
    const [old, now] = [resolve(first, this.before), resolve(second, this.after)];
    const [oldForms, newForms] = [old.anyOf ?? old.oneOf, now.anyOf ?? now.oneOf];
    if (oldForms || newForms) {
      for (const [index, form] of (oldForms ?? [old]).entries()) {
        const fits = (other: Schema) => this.schemas(form, other, direction, place).next().done;
        if (!(newForms ?? [now]).some(fits)) yield `${place}: form ${index + 1} changed`;
      }
      return;
    }
    if (old.type !== now.type) return yield `${place}: was ${old.type}, is ${now.type}`;
    for (const value of old.enum ?? []) {
      if (now.enum && !now.enum.includes(value)) yield `${place}: the value ${value} is gone`;
    }
    yield* (direction === 'request' ? tighterLimits : weakerPromises)(old, now, place);
    for (const [name, property] of Object.entries(old.properties ?? {})) {
      const kept = now.properties?.[name];
      if (kept) yield* this.schemas(property, kept, direction, `${place}.${name}`);
      else yield `${place}.${name}: is gone`;
    }
    for (const part of ['items', 'additionalProperties'] as const) {
      if (typeof old[part] === 'object' && typeof now[part] === 'object') {
        yield* this.schemas(old[part], now[part], direction, `${place}[]`);
      }
    }
  }

  *contents(old: Content = {}, now: Content = {}, direction: Direction, place: string) {
    for (const [mediaType, { schema = {} }] of Object.entries(old)) {
      const kept = now[mediaType];
      if (kept) yield* this.schemas(schema, kept.schema ?? {}, direction, place);
      else yield `${place}: ${mediaType} is gone`;
    }
  }

  *operations(old: Operation, now: Operation, place: string) {
    if (ROLES.indexOf(now['x-role']) > ROLES.indexOf(old['x-role'])) {
      yield `${place}: needs a higher role`;
    }
    yield* this.schemas(queryOf(old), queryOf(now), 'request', `${place} query`);
    if (now.requestBody?.required && !old.requestBody?.required) yield `${place}: needs a body`;
    const bodies = [old.requestBody?.content, now.requestBody?.content] as const;
    yield* this.contents(...bodies, 'request', `${place} body`);
    for (const [status, { content }] of Object.entries(old.responses)) {
      const kept = now.responses[status];
      if (kept) yield* this.contents(content, kept.content, 'answer', `${place} ${status}`);
      else yield `${place}: the status ${status} is gone`;
    }
  }
}

function queryOf({ parameters = [] }: Operation): Schema {
  const query = parameters.filter((parameter) => parameter.in === 'query');
  return {
    type: 'object',
    properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
    required: query.filter(({ required }) => required).map(({ name }) => name),
  };
}

export function operationsOf({ paths }: OpenApi) {
  return Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method, operation })),
  );
}

/** Everything in `after` that would break a client written against `before`. */
export function breakingChanges(before: OpenApi, after: OpenApi): string[] {
  const comparison = new Comparison(before, after);
  return operationsOf(before).flatMap(({ path, method, operation }) => {
    const place = `${method.toUpperCase()} ${path}`;
    const kept = after.paths[path]?.[method];
    return kept ? [...comparison.operations(operation, kept, place)] : [`${place}: is gone`];
  });
}
