import type { VNode } from 'preact';
import type { NetworkOverview, NetworkView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import { Badge, Prose, type Verdict } from '@groundshift/presentation';
import { hoursOf } from '@groundshift/solutions';
import { DataTable, NATURAL_ORDER, type Column } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import type { FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { alarmVerdict, dataVerdict, movementVerdict, workVerdict } from '../overview/verdicts';
import { REFRESH_MS, useList } from '../server/queries';
import { send } from '../server/request';
import { navigate, networkLink } from '../shell/route';
import { NetworkFields, networkOf } from './network-fields';

export function describeNetwork({ monitors, references, session }: NetworkOverview): string {
  return `${counted(monitors, 'monitor')} · ${counted(references, 'reference')} · ${hoursOf(session)} h sessions`;
}

const VERDICTS: Record<string, (network: NetworkOverview, now: GpsTime) => Verdict> = {
  Alarms: alarmVerdict,
  Movement: movementVerdict,
  'Latest data': dataVerdict,
  Processing: workVerdict,
};

const GRAVITY = { critical: 0, warning: 1, neutral: 2, good: 2 };

const COLUMNS: Column<NetworkOverview>[] = [
  {
    heading: 'Network',
    cell: (network) => (
      <>
        <a class="large" href={networkLink(network.name)}>
          {network.name}
        </a>{' '}
        {network.simulated && <span class="simulated">Simulated</span>}
        <small>{describeNetwork(network)}</small>
      </>
    ),
    sortBy: ({ name }) => name,
  },
  ...Object.entries(VERDICTS).map(([heading, judge]): Column<NetworkOverview> => ({
    heading,
    kind: 'prose',
    cell: (network) => {
      const { tone, value, detail } = judge(network, fromUtc(new Date()));
      return (
        <>
          <Badge tone={tone}>{value}</Badge>{' '}
          <small>
            <Prose text={detail} />
          </small>
        </>
      );
    },
    sortBy: (network) => GRAVITY[judge(network, fromUtc(new Date())).tone],
  })),
];

function gravestFirst(a: NetworkOverview, b: NetworkOverview): number {
  const differences = Object.values(VERDICTS).map(
    (judge) =>
      GRAVITY[judge(a, fromUtc(new Date())).tone] - GRAVITY[judge(b, fromUtc(new Date())).tone],
  );
  return differences.find(Boolean) ?? NATURAL_ORDER.compare(a.name, b.name);
}

async function createNetwork(values: FormValues): Promise<void> {
  const { name } = await send<NetworkView>('POST', 'networks', networkOf(values));
  navigate(networkLink(name));
}

export function NetworksPage(): VNode {
  const query = useList<NetworkOverview>('networks', { refreshMs: () => REFRESH_MS.state });
  const button = (
    <FormButton label="New network" look="primary" submit="Create" action={createNetwork}>
      <NetworkFields />
    </FormButton>
  );
  const empty = (
    <Empty title="No networks yet">
      A network is one site: a few dual-frequency references around it, and the monitors inside.
    </Empty>
  );
  return (
    <Page title="Networks" about="Those that need attention come first" actions={button}>
      <div class="card">
        <Loaded query={query} empty={empty}>
          {(networks) => (
            <DataTable
              label="Networks"
              rows={networks.toSorted(gravestFirst)}
              columns={COLUMNS}
              keyOf={({ name }) => name}
              textOf={({ name }) => name}
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
