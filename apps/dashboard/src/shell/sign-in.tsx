import type { VNode } from 'preact';
import { Checkbox, Field } from '../controls/fields';
import { Form, type FormValues } from '../controls/form';
import { signIn } from '../server/key';
import { request } from '../server/request';

async function tryKey(values: FormValues): Promise<void> {
  const key = values.text('key');
  if (!/^[ -~]+$/.test(key)) throw new Error('A key has only letters, digits and plain signs.');
  await request('me', { key });
  signIn(key, values.has('remember'));
}

export function SignIn(): VNode {
  return (
    <main class="sign-in">
      <div class="card">
        <img src="icon.svg" alt="" width="44" height="44" />
        <h1>Groundshift</h1>
        <p class="muted">GNSS deformation monitoring</p>
        <Form submit="Sign in" action={tryKey}>
          <Field
            label="API key"
            name="key"
            type="password"
            autocomplete="current-password"
            required
            autofocus
            hint="The server prints the first key when it first starts, unless GROUNDSHIFT_ADMIN_KEY sets it."
          />
          <Checkbox name="remember" label="Stay signed in on this device" />
        </Form>
      </div>
    </main>
  );
}
