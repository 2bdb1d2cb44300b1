import type { OwedTask, Readiness } from '@groundshift/store';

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

/** Every kind of work. Within a service and a priority, the kind listed first goes first. */
const KINDS = {
  /** Reads an original. Subject: the file's id. */
  file: { service: 'ingest', batch: 16 },
  /** Joins what streams gave in the quarter hour `start`, and closes a session that ends with it. */
  seal: { service: 'ingest', background: true, retryDelaysS: [1, 10, 60, 600, 3600] },
  /** Quality figures of the day `start`. Subject: the station's id. */
  quality: { service: 'ingest', batch: 16, afterEarlier: ['file'] },
  /** Estimates the references that the table leaves blank. */
  coordinates: { service: 'reference-residual', afterEarlier: ['file'] },
  /** Builds the residual product of the session `start`. */
  session: { service: 'reference-residual', afterEarlier: ['file'], afterAny: ['coordinates'] },
  /** Solves a monitor or a pair in the session `start`. Subject: the series' id. */
  solution: {
    service: 'rover-correction',
    batch: 25,
    afterEarlier: ['file'],
    afterAny: ['coordinates'],
    afterInSession: 'session',
  },
  /** Sends what is due on an alarm channel. Subject: its id. */
  deliver: { service: 'statistics', background: true, retryDelaysS: [1, 10, 60, 600, 3600] },
  /** A series' origin, statistics and alarms. Subject: its id. */
  series: {
    service: 'statistics',
    batch: 16,
    afterEarlier: ['file', 'coordinates', 'session', 'solution'],
    keepsStaleResult: true,
  },
  /** Judges a rule on the settlement of two stations. Subject: the rule's id. */
  settlement: { service: 'statistics', afterEarlier: ['series'], keepsStaleResult: true },
} as const satisfies Record<string, KindSettings>;

export type TaskKind = keyof typeof KINDS;
export const TASK_KINDS: Record<TaskKind, KindSettings> = KINDS;

/** A task to owe, with a kind that the compiler checks. */
export interface TypedTask extends OwedTask {
  kind: TaskKind;
}

export function task(kind: TaskKind, subject: string | number = '', start = 0): TypedTask {
  return { kind, subject: String(subject), start };
}

export function settingsOf(kind: string): KindSettings {
  return TASK_KINDS[kind as TaskKind];
}

export function kindsOf(service: ServiceName): TaskKind[] {
  return (Object.keys(KINDS) as TaskKind[]).filter((kind) => KINDS[kind].service === service);
}
