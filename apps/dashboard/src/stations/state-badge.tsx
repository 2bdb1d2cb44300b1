import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import { Badge, MOTION_STATE_LABELS, type Tone } from '@groundshift/presentation';

const TONES: Record<StationView['state'], Tone> = {
  moving: 'warning',
  'awaiting-confirmation': 'warning',
  unknown: 'neutral',
  still: 'good',
};

/** Whether a station has moved. Only one that is known to be at rest has a tick. */
export function StateBadge({ station: { state, alarm_level } }: { station: StationView }): VNode {
  const tone = state === 'moving' && alarm_level === 'critical' ? 'critical' : TONES[state];
  return <Badge tone={tone}>{MOTION_STATE_LABELS[state]}</Badge>;
}
