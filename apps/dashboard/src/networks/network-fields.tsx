import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { NetworkOverview } from '@groundshift/contracts';
import { hoursOf, SESSION_LENGTHS } from '@groundshift/solutions';
import { Field, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';

const SESSIONS = SESSION_LENGTHS.map((length) => [length, `${hoursOf(length)} h`] as const);

export function NetworkFields({ network }: { network?: NetworkOverview }): VNode {
  const [session, setSession] = useState(network?.session ?? '24h');
  return (
    <>
      <Field label="Name" name="name" initial={network?.name} required maxLength={64} />
      <Select
        label="Session"
        name="session"
        options={SESSIONS}
        value={session}
        onChange={setSession}
        hint="Each session gives one position. Longer ones are more precise; shorter ones show more detail."
      />
      {network?.last_session && session !== network.session && (
        <label class="check">
          <input type="checkbox" required /> Yes, withdraw every solution and solve all the data
          again
        </label>
      )}
    </>
  );
}

export function networkOf(values: FormValues): { name: string; session: string } {
  return { name: values.text('name'), session: values.text('session') };
}
