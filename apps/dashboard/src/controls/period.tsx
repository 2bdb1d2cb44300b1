import { DAY_S, formatGpsDate, parseGpsTime } from '@groundshift/geodesy';
import type { VNode } from 'preact';
import { Field } from './fields';
import type { FormValues } from './form';

export function PeriodFields({ initial }: { initial?: PeriodQuery }): VNode {
  const end = parseGpsTime(initial?.to ?? '');
  return (
    <div class="row">
      <Field
        label="First day"
        name="first"
        type="date"
        initial={initial?.from}
        hint="Blank: from the start"
      />
      <Field
        label="Last day"
        name="last"
        type="date"
        initial={end && formatGpsDate(end - DAY_S)}
        hint="Blank: to the end"
      />
    </div>
  );
}

export type PeriodQuery = { from?: string; to?: string };

/** People name the last day that they want; the API takes the first that it leaves out. */
export function periodOf(values: FormValues): PeriodQuery {
  const [first, last] = ['first', 'last'].map((name) => parseGpsTime(values.text(name)));
  if (first !== undefined && last !== undefined && last < first) {
    throw new Error('The last day is before the first.');
  }
  return {
    from: first === undefined ? undefined : formatGpsDate(first),
    to: last === undefined ? undefined : formatGpsDate(last + DAY_S),
  };
}
