import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CreatedKey, KeyView, Role } from '@groundshift/contracts';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Field, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { SecretDialog } from '../controls/secret-dialog';
import { below } from '../server/address';
import { useList } from '../server/queries';
import { send } from '../server/request';
import { useIdentity } from '../shell/identity';
import { clockTime } from '../time';

const ROLES = optionsOf<Role>({
  read: 'Read: sees everything, changes nothing',
  write: 'Write: also uploads, edits and acknowledges',
  admin: 'Admin: also manages keys',
});

function Revocation({ apiKey: { id, name, revoked_at } }: { apiKey: KeyView }): VNode {
  const isOwn = useIdentity().key_id === id;
  if (revoked_at) return <span class="muted">Revoked {clockTime(revoked_at)}</span>;
  if (isOwn) return <span class="muted">In use here</span>;
  return (
    <FormButton
      label="Revoke"
      look="link"
      title={`Revoke ${name ?? 'this key'}?`}
      submit="Revoke"
      danger
      action={() => send('DELETE', below('keys', id))}
    >
      <p>Whatever uses it is refused from now on.</p>
    </FormButton>
  );
}

const COLUMNS: Column<KeyView>[] = [
  { heading: 'Key', cell: ({ name, id }) => name ?? id, sortBy: ({ name }) => name },
  { heading: 'Tenant', cell: ({ tenant }) => tenant, sortBy: ({ tenant }) => tenant },
  { heading: 'Role', cell: ({ role, operator }) => (operator ? `${role}, operator` : role) },
  {
    heading: 'Networks',
    kind: 'prose',
    cell: ({ networks }) => (networks ? networks.join(', ') || 'None' : 'All'),
  },
  {
    heading: 'Expires',
    cell: ({ expires_at }) => (expires_at ? clockTime(expires_at) : 'Never'),
    sortBy: ({ expires_at }) => expires_at,
  },
  { heading: 'Created', cell: ({ created_at }) => clockTime(created_at) },
  { heading: 'Actions', kind: 'buttons', cell: (key) => <Revocation apiKey={key} /> },
];

export function KeysPage(): VNode {
  const { operator, tenant } = useIdentity();
  const [secret, setSecret] = useState<string>();
  const create = async (values: FormValues): Promise<void> => {
    const wanted = {
      name: values.text('name'),
      role: values.text('role'),
      tenant: values.text('tenant') || undefined,
      expires_at: values.text('expires') || undefined,
      networks: values.text('networks') ? values.list('networks') : undefined,
    };
    setSecret((await send<CreatedKey>('POST', 'keys', wanted)).key);
  };
  const button = (
    <FormButton label="New key" look="primary" submit="Create" action={create}>
      <Field label="Who or what it is for" name="name" required maxLength={100} />
      <Select label="Role" name="role" options={ROLES} />
      <Field
        label="Expires"
        name="expires"
        type="date"
        hint="It is refused from that day on, in UTC. Blank: never."
      />
      <Field label="Only these networks" name="networks" hint="Separated by commas. Blank: all." />
      {operator && (
        <Field
          label="Tenant"
          name="tenant"
          initial={tenant}
          hint="A new name makes a tenant, with networks of its own."
        />
      )}
    </FormButton>
  );
  return (
    <Page
      title="Keys"
      about="One for each person or program, so that each can be revoked alone"
      actions={button}
    >
      <div class="card">
        <Loaded query={useList<KeyView>('keys')}>
          {(keys) => (
            <DataTable
              label="Keys"
              rows={keys}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              textOf={({ name, tenant }) => `${name ?? ''} ${tenant}`}
            />
          )}
        </Loaded>
      </div>
      {secret && (
        <SecretDialog title="The new key" secret={secret} close={() => setSecret(undefined)}>
          It signs in here, and is the bearer token of the API.
        </SecretDialog>
      )}
    </Page>
  );
}
