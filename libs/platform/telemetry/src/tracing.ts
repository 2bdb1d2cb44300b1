import {
  context,
  propagation,
  ROOT_CONTEXT,
  SpanStatusCode,
  trace,
  type Attributes,
  type Span,
  type SpanKind,
} from '@opentelemetry/api';

export interface SpanSettings {
  /** The W3C `traceparent` to continue. Default: the span that is active. */
  traceparent?: string | null;
  attributes?: Attributes;
  kind?: SpanKind;
}

/** The active span as a W3C `traceparent`, to be stored with work that another process will do. */
export function currentTraceparent(): string | undefined {
  const carrier: { traceparent?: string } = {};
  propagation.inject(context.active(), carrier);
  return carrier.traceparent;
}

export function currentTraceId(): string | undefined {
  return trace.getActiveSpan()?.spanContext().traceId;
}

/** Runs `work` with a new active span, which the caller must end. */
export function startSpan<Result>(
  name: string,
  { traceparent, attributes, kind }: SpanSettings,
  work: (span: Span) => Result,
): Result {
  const parent = traceparent
    ? propagation.extract(ROOT_CONTEXT, { traceparent })
    : context.active();
  return trace.getTracer('groundshift').startActiveSpan(name, { attributes, kind }, parent, work);
}

/** Runs `work` in a span that ends with it and records its failure. */
export function inSpan<Result>(
  name: string,
  settings: SpanSettings,
  work: () => Promise<Result>,
): Promise<Result> {
  return startSpan(name, settings, async (span) => {
    try {
      return await work();
    } catch (error) {
      span.recordException(error instanceof Error ? error : String(error));
      span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  });
}
