import { counted } from '@groundshift/diagnostics';
import { hasMoved, type MotionState, type MotionSummary } from '@groundshift/time-series';
import type { Tone } from './cells';
import { describeMotion } from './motion-wording';

/** An answer in a word or two, with what bears it out. */
export interface Verdict {
  value: string;
  detail: string;
  tone: Tone;
}

export const MOTION_STATE_LABELS: Record<MotionState, string> = {
  moving: 'moved',
  'awaiting-confirmation': 'awaiting confirmation',
  unknown: 'not known',
  still: 'at rest',
};

export interface NetworkMotion {
  moving: number;
  awaiting_confirmation: number;
  /** Monitors. */
  unjudged: number;
  judged: number;
  foremost: { station: string; motion: MotionSummary | null } | null;
}

/** Good only when every monitor is known to be at rest. */
export function judgeNetworkMotion(network: NetworkMotion): Verdict {
  const { moving, awaiting_confirmation: awaiting, unjudged, judged, foremost } = network;
  if (foremost) {
    const { station, motion } = foremost;
    const isTold = hasMoved(motion) || Boolean(motion?.awaiting_confirmation);
    return {
      tone: 'warning',
      value:
        moving > 0 ? `${counted(moving, 'station')} moved` : `${awaiting} awaiting confirmation`,
      detail: `${station}: ${isTold ? describeMotion(motion) : 'past a rule’s threshold'}`,
    };
  }
  if (judged === 0)
    return {
      tone: 'neutral',
      value: 'Not known yet',
      detail: 'It takes three solutions, the last of them fixed',
    };
  if (unjudged > 0) {
    const detail = 'They lack a fixed solution of the last session, or have fewer than three';
    return { tone: 'warning', value: `Not known at ${counted(unjudged, 'monitor')}`, detail };
  }
  return { tone: 'good', value: 'None found', detail: `At ${counted(judged, 'station')}` };
}
