import type { Prisma } from '../generated/client';

/** PostgreSQL holds neither NUL nor half of a surrogate pair, and damaged files have both. */
export function storableText(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}

/** A `jsonb` parameter of a statement. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'string' ? storableText(part) : part,
  );
}

/** The value of a `Json` field, for Prisma. */
export function jsonField(value: object): Prisma.InputJsonObject {
  return JSON.parse(toJson(value)) as Prisma.InputJsonObject;
}

/** Reads a `Json` field as the type that the schema's comment names. */
export function fromJson<Value>(field: Prisma.JsonValue): Value {
  return field as Value;
}

/** PostgreSQL refuses to compare a `uuid` column with any other text. */
export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

/** Matches a name in any case of letters. With `equals`, Prisma would take `_` and `%` for wildcards. */
export function inAnyCase(name: string): { in: string[]; mode: 'insensitive' } {
  return { in: [name], mode: 'insensitive' };
}
