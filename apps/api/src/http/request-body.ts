import type { Readable } from 'node:stream';
import { createParamDecorator, type ExecutionContext, HttpStatus } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ProblemError } from './problem-error';

/** For JSON and station tables. A table of 10,000 stations is under 2 MB in either form. */
export const MAX_DOCUMENT_BYTES = 4 * 1024 * 1024;

/** Time enough to send a file of the default limit over a local network. */
const LONGEST_DISCARD_MS = 30_000;

const RAW = 'application/octet-stream';
const JSON_TEXT = 'application/json';

function tooLarge(maxBytes: number): ProblemError {
  const detail = `The body is over the limit of ${maxBytes} bytes.`;
  return new ProblemError(HttpStatus.PAYLOAD_TOO_LARGE, 'payload-too-large', detail);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    const detail = `The body is not JSON: ${(error as SyntaxError).message}`;
    throw new ProblemError(HttpStatus.BAD_REQUEST, 'invalid-json', detail);
  }
}

/** A form would be stored with its envelope, as a file that holds nothing. */
function refuseForms({ headers }: FastifyRequest): void {
  if (/^multipart\/.*boundary=/i.test(headers['content-type'] ?? '')) {
    const detail = 'Send the bytes themselves, not a form: curl --data-binary @FILE';
    throw new ProblemError(HttpStatus.UNSUPPORTED_MEDIA_TYPE, 'multipart-body', detail);
  }
}

/**
 * The route decides how a body is read, not its Content-Type: curl labels everything as a form,
 * and browsers label a file by its extension.
 */
export function readBodiesByRoute(server: FastifyInstance): void {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser(RAW, (_request, _stream, done) => done(null));
  server.addContentTypeParser(
    JSON_TEXT,
    { parseAs: 'string', bodyLimit: MAX_DOCUMENT_BYTES },
    (_request: FastifyRequest, text: string) =>
      Promise.resolve().then(() => (text.trim() === '' ? {} : parseJson(text))),
  );
  server.addHook('preParsing', (request, _reply, stream, done) => {
    refuseForms(request);
    request.raw.headers['content-type'] = request.routeOptions.config.rawBody ? RAW : JSON_TEXT;
    done(null, stream);
  });
}

/**
 * Many clients read no answer until they have sent everything, and would see only a reset
 * connection. So what is left of a refused body is read and dropped, for a while.
 */
export function discardUnreadBody({ raw }: FastifyRequest, reply: FastifyReply): void {
  if (raw.complete || raw.destroyed) return;
  reply.removeHeader('connection');
  const timer = setTimeout(() => raw.destroy(), LONGEST_DISCARD_MS).unref();
  raw.once('end', () => clearTimeout(timer)).resume();
}

/** A body that has not been read yet. */
export class BodyStream {
  constructor(
    private readonly stream: Readable,
    private readonly declaredBytes: number,
  ) {}

  /** Throws 413 as soon as the body is known to pass `maxBytes`. */
  async *chunks(maxBytes: number): AsyncGenerator<Buffer> {
    if (this.declaredBytes > maxBytes) throw tooLarge(maxBytes);
    let readBytes = 0;
    try {
      // Destroying the stream would close the socket before the refusal is sent.
      for await (const chunk of this.stream.iterator({ destroyOnReturn: false })) {
        readBytes += (chunk as Buffer).length;
        if (readBytes > maxBytes) throw tooLarge(maxBytes);
        yield chunk as Buffer;
      }
    } catch (error) {
      if (error instanceof ProblemError) throw error;
      throw new ProblemError(HttpStatus.BAD_REQUEST, 'body-cut-short', 'The body was cut short.');
    }
  }

  async bytes(maxBytes: number): Promise<Buffer> {
    const chunks = [];
    for await (const chunk of this.chunks(maxBytes)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }
}

/** The `BodyStream` of a route whose `@Operation` has `uploads`. */
export const RawBody = createParamDecorator((_: unknown, context: ExecutionContext) => {
  const { raw, headers } = context.switchToHttp().getRequest<FastifyRequest>();
  return new BodyStream(raw, Number(headers['content-length'] ?? 0));
});
