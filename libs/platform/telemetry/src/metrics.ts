import type { Counter, Histogram, Meter } from '@opentelemetry/api';
import { lostLogLines } from './log-output';

/** From a quick look-up to a day of 1 Hz data. */
const DURATION_BUCKETS_S = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];
/** From a live stream to a receiver that is read out once a week. */
const LATENCY_BUCKETS_S = [10, 60, 300, 900, 3600, 10_800, 21_600, 86_400, 259_200, 604_800];

export interface QueueState {
  service: string;
  state: string;
  jobs: number;
  /** How long the oldest of these jobs has been owed. */
  oldestAgeS: number;
}

interface Instruments {
  jobDuration: Histogram;
  requestDuration: Histogram;
  dataLatency: Histogram;
  solutions: Counter;
}

/** Absent until telemetry has started, so that a command without it records nothing. */
let instruments: Instruments | undefined;
let readQueues: (() => Promise<QueueState[]>) | undefined;

function histogram(meter: Meter, name: string, description: string, buckets: number[]): Histogram {
  return meter.createHistogram(name, {
    description,
    advice: { explicitBucketBoundaries: buckets },
  });
}

function createQueueGauges(meter: Meter): void {
  const depth = meter.createObservableGauge('groundshift_queue_jobs', {
    description: 'Jobs by service and state, in the whole cluster.',
  });
  const age = meter.createObservableGauge('groundshift_queue_oldest_job_age_seconds', {
    description: 'The age of the oldest job by service and state, in the whole cluster.',
  });
  meter.addBatchObservableCallback(
    async (result) => {
      for (const { service, state, jobs, oldestAgeS } of (await readQueues?.()) ?? []) {
        // Not `service`, a label that Prometheus gives to its targets in Kubernetes.
        result.observe(depth, jobs, { queue: service, state });
        result.observe(age, oldestAgeS, { queue: service, state });
      }
    },
    [depth, age],
  );
}

export function createInstruments(meter: Meter): void {
  createQueueGauges(meter);
  meter
    .createObservableCounter('groundshift_lost_log_lines', {
      description: 'Lines of the log that could not be written, as on a full disk.',
    })
    .addCallback((result) => result.observe(lostLogLines()));
  instruments = {
    jobDuration: histogram(
      meter,
      'groundshift_job_duration_seconds',
      'The time of one attempt at a job.',
      DURATION_BUCKETS_S,
    ),
    requestDuration: histogram(
      meter,
      'groundshift_request_duration_seconds',
      'The time to answer an HTTP request.',
      DURATION_BUCKETS_S,
    ),
    dataLatency: histogram(
      meter,
      'groundshift_data_latency_seconds',
      'The time from the end of a session to its solution.',
      LATENCY_BUCKETS_S,
    ),
    solutions: meter.createCounter('groundshift_solutions', {
      description: 'Solutions computed, by mode and status. The fix rate is the share of `fixed`.',
    }),
  };
}

/** Names the function that is asked for the state of the queues at each scrape. */
export function observeQueues(read: () => Promise<QueueState[]>): void {
  readQueues = read;
}

export function recordJob(service: string, outcome: 'done' | 'failed', durationS: number): void {
  instruments?.jobDuration.record(durationS, { queue: service, outcome });
}

export function recordRequest(
  request: { method: string; route: string; status: number },
  durationS: number,
): void {
  instruments?.requestDuration.record(durationS, request);
}

export function recordSolution(mode: string, status: string): void {
  instruments?.solutions.add(1, { mode, status });
}

export function recordDataLatency(latencyS: number): void {
  instruments?.dataLatency.record(latencyS);
}
