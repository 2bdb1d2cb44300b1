/** What `pg` makes of a column. */
export type ColumnKind = 'string' | 'number' | 'boolean' | 'date' | 'bytes' | 'strings' | 'json';

type KindOf<Value> = [Value] extends [string]
  ? 'string'
  : [Value] extends [number]
    ? 'number'
    : [Value] extends [boolean]
      ? 'boolean'
      : [Value] extends [Date]
        ? 'date'
        : [Value] extends [Uint8Array]
          ? 'bytes'
          : [Value] extends [string[]]
            ? 'strings' | 'json'
            : 'json';

/** The compiler checks these against the row's type, and a test checks them against the schema. */
export type Columns<Row> = { [Name in keyof Row]-?: KindOf<NonNullable<Row[Name]>> };

declare const ROW: unique symbol;

/** SQL that has been declared with its columns. The store runs no other. */
export type Statement<Row = unknown> = string & { readonly [ROW]: Row };

export interface Declaration {
  columns: Record<string, ColumnKind>;
  /** Set for one that each connection plans once. */
  name?: string;
}

/** Every statement of the store, by its text. Declare them as a module loads, so that none is missed. */
export const DECLARATIONS = new Map<string, Declaration>();

/**
 * A statement that returns rows. With `name` it is planned once for each connection, which suits
 * frequent look-ups whose best plan does not depend on their values.
 */
export function query<Row>(text: string, columns: Columns<Row>, name?: string): Statement<Row> {
  DECLARATIONS.set(text, { columns, name });
  return text as Statement<Row>;
}

/** A statement that returns no columns. */
export function command(text: string): Statement {
  return query<object>(text, {});
}

/** The insertion of one row, which `insertRows` repeats. */
export function insertion(table: string, columns: string[]): Statement {
  const values = columns.map((_, index) => `$${index + 1}`);
  return command(`INSERT INTO ${table} (${columns.join(', ')}) VALUES (${values.join()})`);
}
