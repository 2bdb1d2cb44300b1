import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ChannelView } from '@groundshift/contracts';
import { Badge } from '@groundshift/presentation';
import { ChangeButton, DeleteButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import type { FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { SecretDialog } from '../controls/secret-dialog';
import { REFRESH_MS, useList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { ChannelFields, channelOf, FORMAT_LABELS, LEVEL_LABELS } from './channel-form';
import { DeliveryState } from './deliveries';

const targetOf = (channel: ChannelView): string =>
  channel.kind === 'email' ? channel.to.join(', ') : channel.url;

function termsOf(channel: ChannelView): string {
  const { least_level, after_minutes, repeat_minutes } = channel;
  const alarms = [
    LEVEL_LABELS[least_level],
    after_minutes > 0 && `if not acknowledged in ${after_minutes} min`,
    repeat_minutes !== null && `repeated every ${repeat_minutes} min`,
  ]
    .filter(Boolean)
    .join(', ');
  const terms =
    channel.kind === 'webhook'
      ? [FORMAT_LABELS[channel.format], alarms]
      : ['E-mail', channel.alarms && alarms, channel.report && `The report, ${channel.report}`];
  return terms.filter(Boolean).join(' · ');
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
        {targetOf(channel)} <small>{termsOf(channel)}</small>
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
        wide
      >
        <ChannelFields channel={channel} />
      </FormButton>
      <DeleteButton what={`the channel ${channel.name}`} path={path('channels', channel.id)}>
        It will be told of no more alarms.
      </DeleteButton>
    </>
  );
  const add = (
    <FormButton label="Add a channel" look="primary" submit="Add" action={save()} wide>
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
