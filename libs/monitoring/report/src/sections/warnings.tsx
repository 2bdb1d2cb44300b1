import type { Warning } from '@groundshift/diagnostics';
import { groups } from 'd3-array';
import type { VNode } from 'preact';
import { Badge } from '@groundshift/presentation';

/** Years of sessions repeat a warning thousands of times; the rest are counted. */
const MOST_LISTED_PER_CODE = 20;

function Item({ warning }: { warning: Warning }): VNode {
  const { message, station, file, leftOut } = warning;
  const unnamed = [station, file].filter((name) => name !== undefined && !message.includes(name));
  return (
    <li>
      {leftOut && <Badge tone="warning">left out</Badge>} {message}{' '}
      <span class="muted">{unnamed.join(', ')}</span>
    </li>
  );
}

export function Warnings({ warnings }: { warnings: Warning[] }): VNode {
  const gravestFirst = warnings.toSorted((a, b) => Number(!a.leftOut) - Number(!b.leftOut));
  return (
    <ul class="warnings">
      {groups(gravestFirst, ({ code }) => code).map(([code, alike]) => (
        <>
          {alike.slice(0, MOST_LISTED_PER_CODE).map((warning) => (
            <Item warning={warning} />
          ))}
          {alike.length > MOST_LISTED_PER_CODE && (
            <li class="muted">
              And {alike.length - MOST_LISTED_PER_CODE} more of the kind <code>{code}</code>.
            </li>
          )}
        </>
      ))}
    </ul>
  );
}
