import { STATUS_CODES } from 'node:http';
import {
  type ArgumentsHost,
  Catch,
  type ExceptionFilter,
  HttpException,
  HttpStatus,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Problem } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { DatabaseFullError, DatabaseUnavailableError, NetworkBusyError } from '@groundshift/store';
import { createLogger, currentTraceId } from '@groundshift/telemetry';
import { ProblemError } from './problem-error';
import { discardUnreadBody } from './request-body';

/** About the time that PostgreSQL takes to restart. */
const RETRY_AFTER_S = 5;
const OUT_OF_SPACE = ['ENOSPC', 'EDQUOT'];

const logger = createLogger('api');

function title(status: number): string {
  return STATUS_CODES[status] ?? 'Error';
}

function statusOfInputError({ code }: InputError): HttpStatus {
  if (code.endsWith('-not-found')) return HttpStatus.NOT_FOUND;
  if (code.endsWith('-exists')) return HttpStatus.CONFLICT;
  if (code.endsWith('-too-large')) return HttpStatus.PAYLOAD_TOO_LARGE;
  return HttpStatus.UNPROCESSABLE_ENTITY;
}

function toProblemError(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  if (error instanceof InputError) {
    return new ProblemError(statusOfInputError(error), error.code, error.message);
  }
  if (error instanceof HttpException) {
    const status = error.getStatus();
    return new ProblemError(
      status,
      title(status).toLowerCase().replaceAll(' ', '-'),
      error.message,
    );
  }
  if (
    error instanceof DatabaseFullError ||
    OUT_OF_SPACE.includes((error as NodeJS.ErrnoException | undefined)?.code ?? '')
  ) {
    logger.error({ err: error }, 'A disk is full');
    const detail = 'A disk of the server is full, so nothing was stored. Try again later.';
    return new ProblemError(HttpStatus.INSUFFICIENT_STORAGE, 'disk-full', detail);
  }
  if (error instanceof NetworkBusyError) {
    const detail = 'The network is locked by other work. Try again shortly.';
    return new ProblemError(HttpStatus.SERVICE_UNAVAILABLE, 'network-busy', detail);
  }
  if (error instanceof DatabaseUnavailableError) {
    logger.warn({ err: error }, 'The database is unavailable');
    const detail = 'The database is unavailable. Try again shortly.';
    return new ProblemError(HttpStatus.SERVICE_UNAVAILABLE, 'database-unavailable', detail);
  }
  logger.error({ err: error }, 'A request failed');
  const detail = 'This is a fault in Groundshift. The log has the cause under this trace id.';
  return new ProblemError(HttpStatus.INTERNAL_SERVER_ERROR, 'internal-error', detail);
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, code, message, errors } = toProblemError(error);
  const problem: Problem = {
    type: 'about:blank',
    title: title(status),
    status,
    detail: message,
    instance: request.url.split('?')[0],
    code,
    errors,
    trace_id: currentTraceId(),
  };
  if (status === HttpStatus.UNAUTHORIZED) reply.header('www-authenticate', 'Bearer');
  if (status === HttpStatus.SERVICE_UNAVAILABLE || status === HttpStatus.INSUFFICIENT_STORAGE)
    reply.header('retry-after', RETRY_AFTER_S);
  discardUnreadBody(request, reply);
  reply.removeHeader('etag').removeHeader('content-disposition');
  reply.status(status).type('application/problem+json').send(JSON.stringify(problem));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    sendProblem(error, http.getRequest(), http.getResponse());
  }
}
