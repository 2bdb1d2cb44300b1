import type { VNode } from 'preact';
import type { NetworkView, SettingsView } from '@groundshift/contracts';
import { FormButton } from '../controls/dialog';
import { Checkbox, Field, NumberField, optionsOf, Select } from '../controls/fields';
import { Form, type FormValues } from '../controls/form';
import { Card, Page } from '../controls/page';
import { NetworkFields, networkOf } from '../networks/network-fields';
import { send } from '../server/request';
import { useCanWrite, useIdentity } from '../shell/identity';
import { useNetwork } from '../shell/network-context';
import { HOME, navigate, networkLink } from '../shell/route';
import { StorageCard } from './storage-card';

const SYSTEMS = optionsOf<SettingsView['systems'][number]>({
  G: 'GPS',
  E: 'Galileo',
  C: 'BeiDou',
  J: 'QZSS',
  R: 'GLONASS',
});
const INTERPOLATIONS = optionsOf<SettingsView['interpolation']>({
  all: 'From all references',
  three: 'From the best three',
});
const TROPOSPHERES = optionsOf<SettingsView['monitor_troposphere']>({
  auto: 'By the difference in height',
  model: 'Always modelled',
  estimate: 'Always estimated',
});

function SolverCard(): VNode {
  const { network, path, link } = useNetwork();
  const { systems, elevation_mask_deg, references, interpolation, monitor_troposphere } =
    network.settings;
  const save = (values: FormValues): Promise<void> =>
    send('PATCH', path('settings'), {
      systems: values.all('systems'),
      elevation_mask_deg: values.number('mask'),
      references: values.text('references') === '' ? null : values.list('references'),
      interpolation: values.text('interpolation'),
      monitor_troposphere: values.text('troposphere'),
    });
  const about = (
    <>
      They apply to sessions solved from now on. <a href={link('processing')}>Reprocess</a> to apply
      them to earlier ones.
    </>
  );
  return (
    <Card title="Solver" about={about}>
      <Form submit="Save the settings" action={save} success="Saved.">
        <fieldset>
          <legend>Satellite systems</legend>
          {SYSTEMS.map(([system, label]) => (
            <Checkbox
              label={label}
              name="systems"
              value={system}
              initial={systems.includes(system)}
            />
          ))}
        </fieldset>
        <NumberField
          label="Elevation mask, °"
          name="mask"
          initial={elevation_mask_deg}
          min={0}
          max={60}
          required
        />
        <Field
          label="References to use"
          name="references"
          initial={references?.join(', ')}
          hint="Separated by commas, master first. Blank: chosen for each monitor."
        />
        <Select
          label="Interpolation"
          name="interpolation"
          options={INTERPOLATIONS}
          initial={interpolation}
        />
        <Select
          label="Monitors’ zenith delay"
          name="troposphere"
          options={TROPOSPHERES}
          initial={monitor_troposphere}
          hint="Estimating it costs precision in height, and pays where the relief is large."
        />
      </Form>
    </Card>
  );
}

function NetworkCard(): VNode {
  const { network, path } = useNetwork();
  const save = async (values: FormValues): Promise<void> => {
    const { name } = await send<NetworkView>('PATCH', path(), networkOf(values));
    navigate(networkLink(name, 'settings'));
  };
  return (
    <Card title="Network" about="A new session length solves all its data again.">
      <Form submit="Save the network" action={save} success="Saved.">
        <NetworkFields network={network} />
      </Form>
    </Card>
  );
}

function DeleteCard(): VNode {
  const { network, path } = useNetwork();
  const remove = async (values: FormValues): Promise<void> => {
    if (values.text('name') !== network.name) throw new Error('That is not this network’s name.');
    await send('DELETE', path());
    navigate(HOME);
  };
  return (
    <Card title="Delete" about="Its files, solutions and alarms go with it, for good.">
      <FormButton
        label="Delete the network"
        title={`Delete ${network.name}?`}
        submit="Delete for good"
        danger
        action={remove}
      >
        <Field label="Type its name to confirm" name="name" autocomplete="off" required />
      </FormButton>
    </Card>
  );
}

export function SettingsPage(): VNode {
  const canWrite = useCanWrite();
  const { role } = useIdentity();
  return (
    <Page title="Settings" about={!canWrite && 'This key can read them, but not change them'}>
      <fieldset class="columns" disabled={!canWrite}>
        <SolverCard />
        <div>
          <NetworkCard />
          <StorageCard />
          {role === 'admin' && <DeleteCard />}
        </div>
      </fieldset>
    </Page>
  );
}
