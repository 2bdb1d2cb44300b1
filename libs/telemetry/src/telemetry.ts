import { createLogger } from './logger';
import { createInstruments } from './metrics';

export const METRICS_CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

/** A scrape is answered without the queue gauges rather than hang on an absent database. */
const COLLECT_TIMEOUT_MS = 5000;

export interface Telemetry {
  /** The metrics in Prometheus's text format. */
  metricsText(): Promise<string>;
  /** Sends the spans that are still buffered. */
  stop(): Promise<void>;
}

function hasCollector({ env } = process): boolean {
  return Boolean(env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT);
}

/** Starts tracing and metrics. The SDK takes a third of a second to load, so only servers call it. */
export async function startTelemetry(serviceName: string): Promise<Telemetry> {
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const { NoopSpanProcessor } = await import('@opentelemetry/sdk-trace');
  const { PrometheusExporter, PrometheusSerializer } =
    await import('@opentelemetry/exporter-prometheus');
  const logger = createLogger('telemetry');
  const reader = new PrometheusExporter({ preventServerStart: true });
  const serializer = new PrometheusSerializer(undefined, false, undefined, true, true);
  const sdk = new NodeSDK({
    serviceName: process.env.OTEL_SERVICE_NAME || `groundshift-${serviceName}`,
    autoDetectResources: false,
    metricReaders: [reader],
    logRecordProcessors: [],
    // Left to itself the SDK exports to localhost. Spans are still made, for their ids in the logs.
    spanProcessors: hasCollector() ? undefined : [new NoopSpanProcessor()],
  });
  sdk.start();
  createInstruments();
  return {
    async metricsText() {
      const { resourceMetrics, errors } = await reader.collect({
        timeoutMillis: COLLECT_TIMEOUT_MS,
      });
      for (const err of errors) logger.warn({ err }, 'A metric could not be read');
      return serializer.serialize(resourceMetrics);
    },
    stop: () => sdk.shutdown().catch((err: unknown) => logger.warn({ err }, 'Spans were not sent')),
  };
}
