import { encodeExtended } from 'content-disposition';
import type { FastifyReply } from 'fastify';

export const MediaType = {
  bytes: 'application/octet-stream',
  csv: 'text/csv',
  geoJson: 'application/geo+json',
  html: 'text/html',
  text: 'text/plain',
} as const;

/** RFC 6266, with users' text reduced to safe ASCII in one form and percent-encoded in the other. */
function attachmentHeader(fileName: string): string {
  const baseName = fileName.replace(/[/\\]/g, '_');
  const plain = baseName.replace(/[^\w.-]/g, '_');
  return `attachment; filename="${plain}"; filename*=${encodeExtended(baseName)}`;
}

export function asDownload(reply: FastifyReply, fileName: string, mediaType: string): void {
  const type = mediaType.startsWith('text/') ? `${mediaType}; charset=utf-8` : mediaType;
  reply.header('content-type', type).header('content-disposition', attachmentHeader(fileName));
}
