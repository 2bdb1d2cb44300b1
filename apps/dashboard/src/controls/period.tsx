import { DAY_S, formatGpsTime, parseGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { VNode } from 'preact';
import { Field } from './fields';
import type { FormValues } from './form';

export const dateOf = (time: GpsTime): string => formatGpsTime(time).slice(0, 10);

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
        initial={end && dateOf(end - DAY_S)}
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
    from: first === undefined ? undefined : dateOf(first),
    to: last === undefined ? undefined : dateOf(last + DAY_S),
  };
}
