import type { Readiness, TaskKind } from '@groundshift/store';

export const SERVICES = ['ingest', 'reference-residual', 'rover-correction', 'statistics'] as const;
export type ServiceName = (typeof SERVICES)[number];

export interface KindSettings extends Partial<Omit<Readiness, 'kind' | 'most' | 'quietS'>> {
  service: ServiceName;
  /** The most tasks in one job. They share their network and their `start`. Default 1. */
  batch?: number;
  /** Whether a result is stored even though its task was owed again meanwhile. Default false. */
  keepsStaleResult?: boolean;
  /** Whether `pending` leaves it out, because it may wait for hours. Default false. */
  background?: boolean;
  /** The pause after each error. With none left, the task has failed. Default: two short ones. */
  retryDelaysS?: readonly number[];
}

/** How each kind of task is run. Within a service and a priority, the kind listed first goes first. */
export const TASK_KINDS: Record<TaskKind, KindSettings> = {
  file: { service: 'ingest', batch: 16 },
  seal: { service: 'ingest', background: true, retryDelaysS: [1, 10, 60, 600, 3600] },
  quality: { service: 'ingest', batch: 16, afterEarlier: ['file'] },
  coordinates: { service: 'reference-residual', afterEarlier: ['file'] },
  session: { service: 'reference-residual', afterEarlier: ['file'], afterAny: ['coordinates'] },
  solution: {
    service: 'rover-correction',
    batch: 25,
    afterEarlier: ['file'],
    afterAny: ['coordinates'],
    afterInSession: 'session',
  },
  deliver: { service: 'statistics', background: true, retryDelaysS: [1, 10, 60, 600, 3600] },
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

export function kindsOf(service: ServiceName): TaskKind[] {
  return (Object.keys(TASK_KINDS) as TaskKind[]).filter(
    (kind) => TASK_KINDS[kind].service === service,
  );
}
