import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ChannelView } from '@groundshift/contracts';
import { Badge } from '@groundshift/presentation';
import { ChangeButton, DeleteButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Checkbox, Field, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { SecretDialog } from '../controls/secret-dialog';
import { REFRESH_MS, useList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { DeliveryState } from './deliveries';

const KIND_LABELS: Record<ChannelView['kind'], string> = { email: 'E-mail', webhook: 'Webhook' };
const LEVEL_LABELS = { warning: 'All alarms', critical: 'Critical alarms only' };

const targetOf = (channel: ChannelView): string =>
  channel.kind === 'email' ? channel.to.join(', ') : channel.url;

function ChannelFields({ channel }: { channel?: ChannelView }): VNode {
  const [kind, setKind] = useState(channel?.kind ?? 'email');
  const initial = channel?.kind === kind ? targetOf(channel) : '';
  return (
    <>
      <Field label="Name" name="name" initial={channel?.name} required maxLength={200} />
      <Select
        label="Kind"
        name="kind"
        options={optionsOf(KIND_LABELS)}
        value={kind}
        onChange={setKind}
      />
      {kind === 'email' ? (
        <Field
          key="to"
          label="Recipients"
          name="to"
          type="email"
          multiple
          initial={initial}
          required
          hint="Separated by commas"
        />
      ) : (
        <Field
          key="url"
          label="Address"
          name="url"
          type="url"
          initial={initial}
          required
          hint="Gets a signed POST for each event"
        />
      )}
      <Select
        label="Sends"
        name="least_level"
        options={optionsOf(LEVEL_LABELS)}
        initial={channel?.least_level}
      />
      <Checkbox label="Enabled" name="enabled" initial={channel?.enabled ?? true} />
    </>
  );
}

function channelOf(values: FormValues): object {
  const kind = values.text('kind');
  return {
    kind,
    name: values.text('name'),
    enabled: values.has('enabled'),
    least_level: values.text('least_level'),
    ...(kind === 'email' ? { to: values.list('to') } : { url: values.text('url') }),
  };
}

const COLUMNS: Column<ChannelView>[] = [
  {
    heading: 'Channel',
    cell: ({ name, enabled }) => (
      <>
        {name} {!enabled && <Badge tone="neutral">off</Badge>}
      </>
    ),
  },
  {
    heading: 'Goes to',
    kind: 'prose',
    cell: (channel) => (
      <>
        {targetOf(channel)}{' '}
        <small>
          {KIND_LABELS[channel.kind]} · {LEVEL_LABELS[channel.least_level]}
        </small>
      </>
    ),
  },
  {
    heading: 'Last notification',
    kind: 'prose',
    cell: ({ last_delivery }) =>
      last_delivery ? <DeliveryState delivery={last_delivery} /> : 'None',
  },
];

export function ChannelsCard(): VNode {
  const { path } = useNetwork();
  const [secret, setSecret] = useState<string>();
  const query = useList<ChannelView>(path('channels'), {
    refreshMs: (channels) =>
      channels?.some(({ last_delivery }) => last_delivery?.state === 'pending')
        ? REFRESH_MS.working
        : REFRESH_MS.results,
  });
  const save =
    (id?: string) =>
    async (values: FormValues): Promise<void> => {
      const saved = await send<ChannelView>(
        id ? 'PUT' : 'POST',
        id ? path('channels', id) : path('channels'),
        channelOf(values),
      );
      if (saved.kind === 'webhook') setSecret(saved.secret);
    };
  const buttons = (channel: ChannelView): VNode => (
    <>
      <ChangeButton
        label="Send a test"
        look="link"
        action={() => send('POST', path('channels', channel.id, 'test'))}
      />
      <FormButton
        label="Edit"
        look="link"
        title={`Edit ${channel.name}`}
        submit="Save"
        action={save(channel.id)}
      >
        <ChannelFields channel={channel} />
      </FormButton>
      <DeleteButton what={`the channel ${channel.name}`} path={path('channels', channel.id)}>
        It will be told of no more alarms.
      </DeleteButton>
    </>
  );
  const add = (
    <FormButton label="Add a channel" look="primary" submit="Add" action={save()}>
      <ChannelFields />
    </FormButton>
  );
  return (
    <Card title="Channels" about="Who is told when an alarm opens, changes or clears" actions={add}>
      <Loaded
        query={query}
        empty={<Empty title="Nobody is told of alarms">Add an e-mail address or a webhook.</Empty>}
      >
        {(channels) => (
          <DataTable
            label="Channels"
            rows={channels}
            columns={[...COLUMNS, { heading: 'Actions', kind: 'buttons', cell: buttons }]}
            keyOf={({ id }) => id}
          />
        )}
      </Loaded>
      {secret && (
        <SecretDialog
          title="The webhook’s secret"
          secret={secret}
          close={() => setSecret(undefined)}
        >
          The receiver checks each request’s signature with it.
        </SecretDialog>
      )}
    </Card>
  );
}
