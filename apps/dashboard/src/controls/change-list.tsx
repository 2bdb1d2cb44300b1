import type { VNode } from 'preact';
import type { ChangeView, TableChange } from '@groundshift/contracts';
import { Badge } from '@groundshift/presentation';
import { WarningList } from './warning-list';

const MOST_PREVIEWED = 30;

const textOf = (value: unknown): string =>
  value === null ? 'none' : typeof value === 'string' ? value : JSON.stringify(value);

/** Each field with its old and its new value. What was made or taken away has only one of them. */
export function FieldChanges({ change: { action, changes } }: { change: ChangeView }): VNode {
  const lines = changes.map(({ field, old, new: now }) => (
    <div>
      <span class="muted">{field}</span>{' '}
      {action === 'changed' ? `${textOf(old)} → ${textOf(now)}` : textOf(now ?? old)}
    </div>
  ));
  return <small>{lines}</small>;
}

/** What a change of the station table would do. */
export function TablePreview({ change: { changes, warnings } }: { change: TableChange }): VNode {
  return (
    <div role="status">
      <p>
        <strong>
          {changes.length === 0 ? 'No station would change.' : 'This is what would change:'}
        </strong>
      </p>
      <ul class="warnings">
        {changes.slice(0, MOST_PREVIEWED).map((change) => (
          <li>
            <Badge tone={change.action === 'retired' ? 'warning' : 'neutral'}>
              {change.action}
            </Badge>{' '}
            {change.name}
            {change.action === 'changed' && <FieldChanges change={change} />}
          </li>
        ))}
        {changes.length > MOST_PREVIEWED && <li>and {changes.length - MOST_PREVIEWED} more</li>}
      </ul>
      <WarningList warnings={warnings} />
    </div>
  );
}
