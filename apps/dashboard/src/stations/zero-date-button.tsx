import type { VNode } from 'preact';
import { FormButton } from '../controls/dialog';
import { Field } from '../controls/fields';
import { send } from '../server/request';

/** `path` is that of a network, a station or a pair. */
export function ZeroDateButton({
  path,
  what,
  initial,
  look,
}: {
  path: string;
  what: string;
  initial?: string | null;
  look?: 'link';
}): VNode {
  return (
    <FormButton
      label="Reset origin"
      look={look}
      title={`The zero date of ${what}`}
      submit="Set"
      action={(values) => send('PUT', `${path}/origin`, { zero_date: values.text('date') || null })}
    >
      <Field
        label="Offsets count from"
        name="date"
        type="date"
        initial={initial?.slice(0, 10)}
        hint="Blank: from the table’s coordinates if they are precise, or else the first solution. Velocities and alarms stay as they are."
      />
    </FormButton>
  );
}
