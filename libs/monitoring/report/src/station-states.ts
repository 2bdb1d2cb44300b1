import { max, sort } from 'd3-array';
import { isAboutMovement } from '@groundshift/alarms';
import type { SolutionStatus } from '@groundshift/solutions';
import {
  type MotionState,
  motionState,
  summariseMotion,
  whyUnjudged,
} from '@groundshift/time-series';
import type { ReportData } from './report-data';

const BEST_FIRST: SolutionStatus[] = ['fixed', 'float', 'rejected'];

export type States = Map<string, { state: MotionState; unjudged: string | null }>;

/** How each station stands at the end of the report's period. */
export function statesOf({ stations, alarms = [] }: ReportData): States {
  const lastSession = max(stations, ({ solutions }) => max(solutions, ({ start }) => start));
  const active = alarms.filter(({ state, kind }) => state !== 'cleared' && isAboutMovement(kind));
  return new Map(
    stations.map(({ id, solutions, analysis }) => {
      const last = max(solutions, ({ start }) => start);
      const ofLast = solutions.filter(({ start }) => start === last);
      const latest = sort(ofLast, ({ status }) => BEST_FIRST.indexOf(status)).at(0);
      const known = { latest, lastSession, alarmed: active.some(({ station }) => station === id) };
      const motion = summariseMotion(analysis);
      return [id, { state: motionState(motion, known), unjudged: whyUnjudged(motion, known) }];
    }),
  );
}
