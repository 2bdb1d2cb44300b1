import { HttpStatus } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import type { Page } from '@groundshift/contracts';
import { ProblemError } from './problem-error';

/** Clients get the sort key of the last row as opaque text, so that its form can change. */
export function encodeCursor(sortKey: unknown): string {
  return Buffer.from(JSON.stringify(sortKey)).toString('base64url');
}

export function decodeCursor<Key>(
  cursor: string | undefined,
  schema: z.ZodType<Key>,
): Key | undefined {
  if (cursor === undefined || cursor === '') return undefined;
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    const detail = 'The cursor is not one that this route gave. Pass `next` as it came.';
    throw new ProblemError(HttpStatus.BAD_REQUEST, 'invalid-cursor', detail);
  }
}

/** `rows` must have been read with a limit one higher, which tells whether there are more. */
export function toPage<Row, Item>(
  rows: Row[],
  limit: number,
  sortKey: (row: Row) => unknown,
  toItem: (row: Row) => Item,
): Page<Item> {
  return {
    items: rows.slice(0, limit).map(toItem),
    next: rows.length > limit ? encodeCursor(sortKey(rows[limit - 1])) : null,
  };
}

/** RFC 8288, for formats that have no room for `next`. */
export function linkToNext(reply: FastifyReply, cursor: string): void {
  const url = new URL(reply.request.url, 'http://relative');
  url.searchParams.set('cursor', cursor);
  reply.header('link', `<${url.pathname}${url.search}>; rel="next"`);
}

export function wholeList<Item>(items: Item[]): Page<Item> {
  return { items, next: null };
}
