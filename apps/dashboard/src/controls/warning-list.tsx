import type { VNode } from 'preact';
import type { WarningView } from '@groundshift/contracts';
import { Badge } from '@groundshift/presentation';

export function WarningList({ warnings }: { warnings: WarningView[] }): VNode {
  if (warnings.length === 0) return <></>;
  return (
    <ul class="warnings">
      {warnings.map(({ message, left_out }) => (
        <li>
          {left_out && <Badge tone="warning">left out</Badge>} {message}
        </li>
      ))}
    </ul>
  );
}
