import { HttpStatus } from '@nestjs/common';
import type { Problem } from '@groundshift/contracts';

/** A refusal that reaches the client as an RFC 9457 problem. */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';

  constructor(
    readonly status: HttpStatus,
    readonly code: string,
    detail: string,
    readonly errors?: Problem['errors'],
  ) {
    super(detail);
  }
}
