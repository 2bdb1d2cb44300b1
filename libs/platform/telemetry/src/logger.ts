import { trace } from '@opentelemetry/api';
import { type Logger, pino, stdTimeFunctions } from 'pino';
import { writeLogLine } from './log-output';

export type { Logger };

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

function traceFields(): object {
  const span = trace.getActiveSpan()?.spanContext();
  return span ? { trace_id: span.traceId, span_id: span.spanId } : {};
}

const root = pino(
  {
    // A wrong value is reported where the configuration is validated, not while modules load.
    level: LOG_LEVELS.find((level) => level === process.env.LOG_LEVEL) ?? 'info',
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    mixin: traceFields,
  },
  { write: writeLogLine },
);

/** One JSON object a line on standard error, with the ids of the active trace. */
export function createLogger(name: string): Logger {
  return root.child({ name });
}

/** Applies to every logger, including those that exist already. */
export function setLogLevel(level: LogLevel): void {
  root.level = level;
}
