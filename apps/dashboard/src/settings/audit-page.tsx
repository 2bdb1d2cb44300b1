import type { VNode } from 'preact';
import type { AuditEntryView } from '@groundshift/contracts';
import { FieldChanges } from '../controls/change-list';
import { type Column, DataTable } from '../controls/data-table';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { useLongList } from '../server/queries';
import { clockTime } from '../time';

const COLUMNS: Column<AuditEntryView>[] = [
  { heading: 'Time', cell: ({ at }) => clockTime(at) },
  { heading: 'Who', cell: ({ actor }) => actor },
  { heading: 'Network', cell: ({ network }) => network },
  {
    heading: 'What',
    kind: 'prose',
    cell: ({ action, object, name }) => `${action} the ${object} ${name}`,
  },
  { heading: 'Values', kind: 'prose', cell: (entry) => <FieldChanges change={entry} /> },
];

/** Of one network, or with the path `audit` of the whole tenant. */
export function AuditPage({ path }: { path: string }): VNode {
  const columns = COLUMNS.filter(({ heading }) => path === 'audit' || heading !== 'Network');
  return (
    <Page title="Audit log" about="Who changed what, newest first">
      <div class="card">
        <Loaded
          query={useLongList<AuditEntryView>(path)}
          empty={<Empty title="Nothing has been changed" />}
        >
          {(entries) => (
            <DataTable
              label="Audit log"
              rows={entries}
              columns={columns}
              keyOf={({ id }) => String(id)}
              unpaged
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
