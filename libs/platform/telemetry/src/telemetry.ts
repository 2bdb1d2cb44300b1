import { context, propagation, trace } from '@opentelemetry/api';
import { createLogger } from './logger';
import { createInstruments } from './metrics';

export const METRICS_CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

/** A scrape is answered without the queue gauges rather than hang on an absent database. */
const COLLECT_TIMEOUT_MS = 5000;

const logger = createLogger('telemetry');

/** A class, so that it can be injected. */
export abstract class Telemetry {
  /** The metrics in Prometheus's text format. */
  abstract metricsText(): Promise<string>;
  /** Sends the spans that are still buffered. */
  abstract stop(): Promise<void>;
}

interface Tracing {
  shutdown(): Promise<void>;
}

/** The whole SDK, which follows the standard `OTEL_` variables and is slow to load. */
async function exportSpans(serviceName: string): Promise<Tracing> {
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const sdk = new NodeSDK({
    serviceName: process.env.OTEL_SERVICE_NAME || `groundshift-${serviceName}`,
    autoDetectResources: false,
    metricReaders: [],
    logRecordProcessors: [],
  });
  sdk.start();
  return sdk;
}

/** Spans go nowhere, but their ids still tie together the logs of one upload. */
async function keepTraceIds(): Promise<Tracing> {
  const { AsyncLocalStorageContextManager } = await import('@opentelemetry/context-async-hooks');
  const { W3CTraceContextPropagator } = await import('@opentelemetry/core');
  const { TracerProvider } = await import('@opentelemetry/sdk-trace');
  const provider = new TracerProvider();
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  trace.setGlobalTracerProvider(provider);
  return provider;
}

async function startMetrics(): Promise<Telemetry['metricsText']> {
  const { MeterProvider } = await import('@opentelemetry/sdk-metrics');
  const { PrometheusExporter, PrometheusSerializer } =
    await import('@opentelemetry/exporter-prometheus');
  const reader = new PrometheusExporter({ preventServerStart: true });
  const serializer = new PrometheusSerializer(undefined, false, undefined, true, true);
  createInstruments(new MeterProvider({ readers: [reader] }).getMeter('groundshift'));
  return async () => {
    const { resourceMetrics, errors } = await reader.collect({ timeoutMillis: COLLECT_TIMEOUT_MS });
    for (const err of errors) logger.warn({ err }, 'A metric could not be read');
    return serializer.serialize(resourceMetrics);
  };
}

/** Starts tracing and metrics. Only servers call it; without it nothing is recorded. */
export async function startTelemetry(serviceName: string): Promise<Telemetry> {
  const { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT } = process.env;
  const hasCollector = OTEL_EXPORTER_OTLP_ENDPOINT || OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;
  const tracing = await (hasCollector ? exportSpans(serviceName) : keepTraceIds());
  return {
    metricsText: await startMetrics(),
    stop: () =>
      tracing.shutdown().catch((err: unknown) => logger.warn({ err }, 'Spans were not sent')),
  };
}
