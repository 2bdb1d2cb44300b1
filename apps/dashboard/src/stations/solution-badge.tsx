import type { VNode } from 'preact';
import { Badge, type Tone } from '@groundshift/presentation';
import type { SolutionStatus } from '@groundshift/solutions';

const TONES: Record<SolutionStatus, Tone> = {
  fixed: 'good',
  float: 'warning',
  rejected: 'critical',
};

export function SolutionBadge({ solution }: { solution: { status: SolutionStatus } }): VNode {
  return <Badge tone={TONES[solution.status]}>{solution.status}</Badge>;
}
