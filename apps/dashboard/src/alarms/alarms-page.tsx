import type { VNode } from 'preact';
import type { AlarmView } from '@groundshift/contracts';
import { byUrgency } from '@groundshift/presentation';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { withQuery } from '../server/address';
import { useList, useLongList } from '../server/queries';
import { MenuLink } from '../shell/frame';
import { useCanWrite } from '../shell/identity';
import { useNetwork } from '../shell/network-context';
import { AcknowledgeAllButton, AlarmTable } from './alarm-table';
import { ChannelsCard } from './channels-card';
import { DeliveriesCard } from './deliveries';
import { RulesCard } from './rules-card';

function AlarmLists(): VNode {
  const { path, link } = useNetwork();
  const active = useList<AlarmView>(withQuery(path('alarms'), { state: 'active' }));
  const cleared = useLongList<AlarmView>(withQuery(path('alarms'), { state: 'cleared' }));
  const calm = (
    <Empty title="No alarm is active">
      The <a href={link('alarms', 'rules')}>rules</a> say what would raise one.
    </Empty>
  );
  return (
    <>
      <Card title="Active" actions={<AcknowledgeAllButton alarms={active.data ?? []} />}>
        <Loaded query={active} empty={calm}>
          {(alarms) => <AlarmTable alarms={alarms.toSorted(byUrgency)} />}
        </Loaded>
      </Card>
      <Card title="Cleared">
        <Loaded query={cleared} empty={<p class="empty">None.</p>}>
          {(alarms) => <AlarmTable alarms={alarms} unpaged />}
        </Loaded>
      </Card>
    </>
  );
}

export function AlarmsPage({ tab = '' }: { tab?: string }): VNode {
  const { link } = useNetwork();
  const tabs = [
    { segment: '', label: 'Alarms', body: <AlarmLists /> },
    { segment: 'rules', label: 'Rules', body: <RulesCard /> },
    // A webhook's address can hold a token, so the server shows channels to writers alone.
    ...(useCanWrite()
      ? [
          {
            segment: 'channels',
            label: 'Channels',
            body: (
              <>
                <ChannelsCard />
                <DeliveriesCard />
              </>
            ),
          },
        ]
      : []),
  ];
  const open = tabs.find(({ segment }) => segment === tab) ?? tabs[0];
  return (
    <Page title="Alarms">
      <nav class="tabs" aria-label="Alarms">
        {tabs.map(({ segment, label }) => (
          <MenuLink href={link('alarms', segment)} current={segment === open.segment}>
            {label}
          </MenuLink>
        ))}
      </nav>
      {open.body}
    </Page>
  );
}
