import type { VNode } from 'preact';
import { setQuery, useRoute } from '../shell/route';

/** The date from which the charts count, which is kept in the page's address. Null: the first solutions. */
export function useZeroDate(): string | null {
  const zero = useRoute().query.get('zero');
  return zero !== null && /^(19[89]|2\d\d)\d-\d\d-\d\d$/.test(zero) ? zero : null;
}

export function ZeroDateField(): VNode {
  return (
    <label class="check inline">
      Zero date{' '}
      <input
        type="date"
        defaultValue={useZeroDate() ?? ''}
        onChange={({ currentTarget }) => setQuery({ zero: currentTarget.value })}
      />
    </label>
  );
}
