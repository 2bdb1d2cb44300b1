import type { VNode } from 'preact';
import type { DeliveryView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { Badge, type Tone } from '@groundshift/presentation';
import { ChangeButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { REFRESH_MS, useLongList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { clockTime } from '../time';

const TONES: Record<DeliveryView['state'], Tone> = {
  delivered: 'good',
  pending: 'neutral',
  failed: 'critical',
};

export function DeliveryState({ delivery }: { delivery: DeliveryView }): VNode {
  const { state, error, attempts } = delivery;
  const isRetrying = state === 'pending' && error !== null;
  return (
    <>
      <Badge tone={isRetrying ? 'warning' : TONES[state]}>{isRetrying ? 'retrying' : state}</Badge>{' '}
      {state !== 'delivered' && error && (
        <small>
          After {counted(attempts, 'attempt')}: {error}
        </small>
      )}
    </>
  );
}

export function DeliveryTable({ deliveries }: { deliveries: DeliveryView[] }): VNode {
  const { path } = useNetwork();
  const columns: Column<DeliveryView>[] = [
    { heading: 'Time', cell: ({ created_at }) => clockTime(created_at) },
    { heading: 'Channel', cell: ({ channel }) => channel },
    { heading: 'Event', cell: ({ event }) => event },
    {
      heading: 'About',
      kind: 'prose',
      cell: ({ station, rule }) =>
        rule && (
          <>
            {station ?? 'Network'} <small>{rule}</small>
          </>
        ),
    },
    { heading: 'Result', kind: 'prose', cell: (delivery) => <DeliveryState delivery={delivery} /> },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: ({ id, state, error }) =>
        state !== 'delivered' &&
        error !== null && (
          <ChangeButton
            label="Send again"
            look="link"
            action={() => send('POST', path('deliveries', id, 'retry'))}
          />
        ),
    },
  ];
  return (
    <DataTable
      label="Notifications"
      rows={deliveries}
      columns={columns}
      keyOf={({ id }) => id}
      unpaged
    />
  );
}

export function DeliveriesCard(): VNode {
  return (
    <Card title="Notifications">
      <Loaded
        query={useLongList<DeliveryView>(useNetwork().path('deliveries'), REFRESH_MS.state)}
        empty={<p class="empty">None has been sent.</p>}
      >
        {(deliveries) => <DeliveryTable deliveries={deliveries} />}
      </Loaded>
    </Card>
  );
}
