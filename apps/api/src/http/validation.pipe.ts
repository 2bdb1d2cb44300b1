import { HttpStatus, StandardSchemaValidationPipe } from '@nestjs/common';
import { ProblemError } from './problem-error';

/** A table with a wrong column has the same fault in every row. */
const MOST_REPORTED_ISSUES = 20;

interface Issue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[];
}

export function invalidRequest(issues: readonly Issue[]): ProblemError {
  const errors = issues.slice(0, MOST_REPORTED_ISSUES).map(({ path = [], message }) => ({
    field: path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.'),
    message,
  }));
  const detail = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message));
  return new ProblemError(HttpStatus.BAD_REQUEST, 'invalid-request', detail.join('; '), errors);
}

/** Checks each `@Body({ schema })` and `@Query({ schema })`. */
export const validationPipe = new StandardSchemaValidationPipe({
  exceptionFactory: invalidRequest,
});
