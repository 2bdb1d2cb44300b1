import type { VNode } from 'preact';
import type { RunView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { Badge, moment, period } from '@groundshift/presentation';
import { ChangeButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { PeriodFields, periodOf } from '../controls/period';
import { REFRESH_MS, useList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { clockTime, gpsTime } from '../time';

function scopeOf({ from, to }: RunView): string {
  if (from && to) return period({ start: gpsTime(from), end: gpsTime(to) });
  if (from) return `From ${moment(from)}`;
  return to ? `Before ${moment(to)}` : 'Everything';
}

function Progress({ run: { state, total, done, failed } }: { run: RunView }): VNode {
  return (
    <>
      {state === 'running' && (
        <progress aria-label="Sessions solved" max={total} value={done + failed} />
      )}
      {done} of {counted(total, 'session')}{' '}
      {failed > 0 && <Badge tone="critical">{failed} failed</Badge>}
    </>
  );
}

export function RunsCard(): VNode {
  const { path } = useNetwork();
  const query = useList<RunView>(path('reprocess'), {
    refreshMs: (runs) =>
      runs?.some(({ state }) => state === 'running') ? REFRESH_MS.working : REFRESH_MS.results,
  });
  const columns: Column<RunView>[] = [
    { heading: 'Started', cell: ({ created_at }) => clockTime(created_at) },
    { heading: 'Period', cell: scopeOf },
    {
      heading: 'State',
      cell: ({ state, failed }) => (
        <Badge tone={state === 'done' && failed === 0 ? 'good' : 'neutral'}>{state}</Badge>
      ),
    },
    { heading: 'Progress', kind: 'prose', cell: (run) => <Progress run={run} /> },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: ({ id, state }) =>
        state === 'running' && (
          <ChangeButton
            label="Cancel"
            action={() => send('POST', path('reprocess', id, 'cancel'))}
          />
        ),
    },
  ];
  const start = (
    <FormButton
      label="Reprocess"
      submit="Start"
      action={(values) => send('POST', path('reprocess'), periodOf(values))}
    >
      <p>
        Solves the sessions again with today’s stations and settings. Earlier solutions are kept as
        revisions. Sessions whose observations the retention has deleted stay as they are.
      </p>
      <PeriodFields />
    </FormButton>
  );
  return (
    <Card title="Reprocessing" actions={start}>
      <Loaded query={query} empty={<p class="empty">None has been run.</p>}>
        {(runs) => (
          <DataTable label="Reprocessing" rows={runs} columns={columns} keyOf={({ id }) => id} />
        )}
      </Loaded>
    </Card>
  );
}
