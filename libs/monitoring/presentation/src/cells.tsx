import type { ComponentChildren, VNode } from 'preact';
import { type Alarm, isAboutMovement, type RuleKind } from '@groundshift/alarms';
import { type ByComponent, isSignificant } from '@groundshift/time-series';
import { AXES, decimal, signed } from './wording';

export interface TableProps {
  /** Names the table for screen readers. */
  label: string;
  /** A heading that starts with `#` is over numbers, and set flush right. */
  columns: string[];
  children: ComponentChildren;
}

/** Scrolls sideways where the page is too narrow, by keyboard too. */
export function Table({ label, columns, children }: TableProps): VNode {
  return (
    <div class="scroll" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={column.startsWith('#') ? 'number' : undefined}>
                {column.replace(/^#/, '')}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export const COMPONENT_COLUMNS = AXES.map(({ label }) => `#${label}`);

/** From here on a decimal would be false precision. */
const COARSE_SIGMA = 100;

/** A value with its sigma, if it has one. What is significant is bold. */
export function Estimate({ value, sigma }: { value?: number; sigma?: number }): VNode {
  if (value === undefined || sigma === undefined) return <>{signed(value)}</>;
  const digits = sigma < COARSE_SIGMA ? 1 : 0;
  const text = signed(value, digits);
  return (
    <>
      {isSignificant(value, sigma) ? <strong>{text}</strong> : text}
      <span class="muted"> ± {decimal(sigma, digits)}</span>
    </>
  );
}

export interface EstimateProps {
  value: ByComponent | null;
  sigma?: ByComponent | null;
}

/** East, north and up, in three cells. */
export function EstimateCells({ value, sigma }: EstimateProps): VNode {
  const cells = AXES.map(({ component }) => (
    <td class="number">
      <Estimate value={value?.[component]} sigma={sigma?.[component]} />
    </td>
  ));
  return <>{cells}</>;
}

/** Running text in which no date is broken at its hyphens. */
export function Prose({ text }: { text: string }): VNode {
  const parts = text.split(/(\d{4}-\d\d-\d\d)/);
  return <>{parts.map((part, i) => (i % 2 === 1 ? <time>{part}</time> : part))}</>;
}

export type Tone = 'critical' | 'warning' | 'good' | 'neutral';

const TONE_SIGNS: Record<Tone, string> = { critical: '◆', warning: '▲', good: '✓', neutral: '○' };

/** A state, told by its words and its sign as well as by its colour. */
export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <span class={`badge ${tone}`}>
      <span aria-hidden="true">{TONE_SIGNS[tone]} </span>
      {children}
    </span>
  );
}

export function AlarmBadge({
  alarm,
}: {
  alarm: Pick<Alarm, 'level' | 'state' | 'withdrawn'>;
}): VNode {
  if (alarm.withdrawn) return <Badge tone="warning">{alarm.level}, no longer watched</Badge>;
  if (alarm.state === 'cleared') return <Badge tone="neutral">cleared {alarm.level}</Badge>;
  return <Badge tone={alarm.level}>{alarm.level}</Badge>;
}

export function Weights({ weights }: { weights: Record<string, number> }): VNode {
  return (
    <span class="weights">
      {Object.entries(weights).map(([reference, weight]) => (
        <span>
          <span class="muted">{reference}</span> {decimal(weight, 3)}{' '}
        </span>
      ))}
    </span>
  );
}

/** They say most of what has happened. */
const LEADING_KINDS: RuleKind[] = ['sudden-movement', 'failure-forecast'];

/** Active before cleared, critical before warning, movement before data, then the most recent. */
export function byUrgency(a: Alarm, b: Alarm): number {
  const rank = ({ state, level }: Alarm): number =>
    state === 'cleared' ? 2 : Number(level === 'warning');
  const kindRank = ({ kind }: Alarm): number =>
    LEADING_KINDS.includes(kind) ? 0 : isAboutMovement(kind) ? 1 : 2;
  const bySize = a.unit === b.unit && a.unit !== 'days' ? b.value - a.value : 0;
  return rank(a) - rank(b) || kindRank(a) - kindRank(b) || b.since.localeCompare(a.since) || bySize;
}
