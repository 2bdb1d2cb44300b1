import type { VNode } from 'preact';
import type { ChangeView, TableChange } from '@groundshift/contracts';
import { Badge } from '@groundshift/presentation';
import { WarningList } from './warning-list';

const MOST_PREVIEWED = 30;

function textOf(value: unknown): string {
  if (value === null || value === '') return 'none';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  // A micrometre of a coordinate, or less.
  if (typeof value === 'number') return String(Number(value.toPrecision(13)));
  if (Array.isArray(value)) return value.map(textOf).join(', ') || 'none';
  if (typeof value !== 'object') return value as string;
  return `(${Object.entries(value)
    .map(([field, own]) => `${field} ${textOf(own)}`)
    .join(', ')})`;
}

/** Each field with its old and its new value. What was made or taken away has only one of them, and takes one paragraph. */
export function FieldChanges({ change: { action, changes } }: { change: ChangeView }): VNode {
  const Part = action === 'changed' ? 'div' : 'span';
  const parts = changes.map(({ field, old, new: now }, at) => (
    <Part>
      {Part === 'span' && at > 0 && ' · '}
      <span class="muted">{field}</span>{' '}
      {action === 'changed' ? `${textOf(old)} → ${textOf(now)}` : textOf(now ?? old)}
    </Part>
  ));
  return <small>{parts}</small>;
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
