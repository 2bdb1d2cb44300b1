import type { VNode } from 'preact';
import type { NetworkView } from '@groundshift/contracts';
import { hoursOf, SESSION_LENGTHS } from '@groundshift/solutions';
import { Field, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';

const SESSIONS = SESSION_LENGTHS.map((length) => [length, `${hoursOf(length)} h`] as const);

export function NetworkFields({ network }: { network?: NetworkView }): VNode {
  return (
    <>
      <Field label="Name" name="name" initial={network?.name} required maxLength={64} />
      <Select
        label="Session"
        name="session"
        options={SESSIONS}
        initial={network?.session ?? '24h'}
        hint="Each session gives one position. Longer ones are more precise; shorter ones warn sooner."
      />
    </>
  );
}

export function networkOf(values: FormValues): { name: string; session: string } {
  return { name: values.text('name'), session: values.text('session') };
}
