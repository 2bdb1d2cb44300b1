import { HttpStatus } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import { sha256Of } from '@groundshift/store';

const TAG_CHARACTERS = 32;

/**
 * Tags an answer by the versions that it depends on, and makes it 304 if the client has that one.
 * Other answers are tagged by their content, which saves the transfer but not the work.
 */
export function isUnchanged(reply: FastifyReply, versions: (string | number)[]): boolean {
  const { url, headers } = reply.request;
  const tag = `"${sha256Of(JSON.stringify([SOFTWARE_VERSION, url, versions])).slice(0, TAG_CHARACTERS)}"`;
  reply.header('etag', tag);
  const known = headers['if-none-match']?.includes(tag) ?? false;
  if (known) reply.status(HttpStatus.NOT_MODIFIED);
  return known;
}
