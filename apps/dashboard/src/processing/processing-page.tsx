import type { VNode } from 'preact';
import type { FailedJobView, WarningView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { Badge, moment } from '@groundshift/presentation';
import { ChangeButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { useLongList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { ago } from '../time';
import { RunsCard } from './runs-card';

function FailedJobsCard(): VNode {
  const { network, path } = useNetwork();
  const columns: Column<FailedJobView>[] = [
    {
      heading: 'Job',
      cell: ({ subject, service }) => (
        <>
          {subject} <small>{service}</small>
        </>
      ),
    },
    { heading: 'Reason', kind: 'prose', cell: ({ reason }) => reason },
    {
      heading: 'Failed',
      cell: ({ failed_at, attempts }) => (
        <>
          {ago(failed_at)} <small>after {counted(attempts, 'attempt')}</small>
        </>
      ),
    },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: ({ id }) => (
        <ChangeButton
          label="Retry"
          look="link"
          action={() => send('POST', path('failed-jobs', id, 'retry'))}
        />
      ),
    },
  ];
  const retryAll = network.status.failed > 0 && (
    <ChangeButton label="Retry all" action={() => send('POST', path('failed-jobs', 'retry'))} />
  );
  return (
    <Card title="Failed jobs" actions={retryAll}>
      <Loaded
        query={useLongList<FailedJobView>(path('failed-jobs'))}
        empty={<p class="empty">None.</p>}
      >
        {(jobs) => (
          <DataTable
            label="Failed jobs"
            rows={jobs}
            columns={columns}
            keyOf={({ id }) => id}
            unpaged
          />
        )}
      </Loaded>
    </Card>
  );
}

const WARNING_COLUMNS: Column<WarningView>[] = [
  { heading: 'Concerns', cell: ({ station, file }) => station ?? file ?? 'Network' },
  { heading: 'Session', cell: ({ session }) => session && moment(session) },
  {
    heading: 'Warning',
    kind: 'prose',
    cell: ({ message, left_out }) => (
      <>
        {left_out && <Badge tone="warning">left out</Badge>} {message}
      </>
    ),
  },
];

function WarningsCard(): VNode {
  return (
    <Card title="Warnings" about="One for each cause, newest first">
      <Loaded
        query={useLongList<WarningView>(`${useNetwork().path('warnings')}?gather=true`)}
        empty={<p class="empty">None.</p>}
      >
        {(warnings) => (
          <DataTable
            label="Warnings"
            rows={warnings}
            columns={WARNING_COLUMNS}
            keyOf={(warning) => String(warnings.indexOf(warning))}
            unpaged
          />
        )}
      </Loaded>
    </Card>
  );
}

export function ProcessingPage(): VNode {
  const { pending } = useNetwork().network.status;
  return (
    <Page
      title="Processing"
      about={
        pending > 0
          ? `${counted(pending, 'job')} to do`
          : 'All accepted data has been worked through'
      }
    >
      <FailedJobsCard />
      <RunsCard />
      <WarningsCard />
    </Page>
  );
}
