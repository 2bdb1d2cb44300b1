export * from './logger';
export {
  observeQueues,
  recordDataLatency,
  recordJob,
  recordRequest,
  recordSolution,
  type QueueState,
} from './metrics';
export * from './probes';
export * from './telemetry';
export * from './tracing';
