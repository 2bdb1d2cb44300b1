import type { Readiness, TaskKind } from '@groundshift/store';

export const SERVICES = ['ingest', 'reference-residual', 'rover-correction', 'statistics'] as const;
export type ServiceName = (typeof SERVICES)[number];

export interface KindSettings extends Partial<Omit<Readiness, 'kind' | 'most' | 'quietS'>> {
  service: ServiceName;
  /**
   * Whether it runs in the service's live lane: a queue and threads of its own, so that it waits for
   * no other job, not even one that has begun. Default false.
   */
  live?: boolean;
  /**
   * Whether it spends its time waiting for other people's servers. It then has a queue of its own with
   * many places, so that slow servers hold up nothing else. Default false.
   */
  outbound?: boolean;
  /** The most tasks in one job. They share their network and their `start`. Default 1. */
  batch?: number;
  /** Whether a result is stored even though its task was owed again meanwhile. Default false. */
  keepsStaleResult?: boolean;
  /** Whether it may wait for hours, so that `pending` leaves it out until it is due. Default false. */
  background?: boolean;
  /** The pause after each error. With none left, the task has failed. Default: two short ones. */
  retryDelaysS?: readonly number[];
}

/** New epochs owe these again all the time, and a result is good for the epochs that it had. */
const LIVE = { live: true, keepsStaleResult: true };

/** How each kind of task is run. Within a service and a priority, the kind listed first goes first. */
export const TASK_KINDS: Record<TaskKind, KindSettings> = {
  file: { service: 'ingest', batch: 16 },
  seal: { service: 'ingest', background: true, retryDelaysS: [1, 10, 60, 600, 3600] },
  archive: {
    service: 'ingest',
    background: true,
    keepsStaleResult: true,
    retryDelaysS: [1, 10, 60, 600, 3600],
  },
  quality: { service: 'ingest', batch: 16, afterEarlier: ['file'] },
  coordinates: { service: 'reference-residual', afterEarlier: ['file'] },
  session: { service: 'reference-residual', afterEarlier: ['file'], afterAny: ['coordinates'] },
  solution: {
    service: 'rover-correction',
    batch: 50,
    afterEarlier: ['file'],
    afterAny: ['coordinates'],
    afterInSession: 'session',
  },
  // A window waits for the monitors of the one before, whose product it replaces.
  'live-window': { service: 'reference-residual', ...LIVE, afterEarlier: ['live-positions'] },
  'live-positions': { service: 'rover-correction', ...LIVE },
  'live-alarms': { service: 'statistics', ...LIVE, batch: 50 },
  deliver: {
    service: 'statistics',
    outbound: true,
    background: true,
    retryDelaysS: [1, 10, 60, 600, 3600],
  },
  series: {
    service: 'statistics',
    batch: 16,
    afterEarlier: ['file', 'coordinates', 'session', 'solution'],
    keepsStaleResult: true,
  },
  settlement: { service: 'statistics', afterEarlier: ['series'], keepsStaleResult: true },
};

export function settingsOf(kind: TaskKind): KindSettings {
  return TASK_KINDS[kind];
}

/** The work that shares one queue. */
export interface Lane {
  service: ServiceName;
  live?: boolean;
  outbound?: boolean;
}

export function laneName({ service, live, outbound }: Lane): string {
  return service + (live ? '-live' : outbound ? '-outbound' : '');
}

export function kindsOf(lane: Lane): TaskKind[] {
  return (Object.keys(TASK_KINDS) as TaskKind[]).filter(
    (kind) => laneName(TASK_KINDS[kind]) === laneName(lane),
  );
}
