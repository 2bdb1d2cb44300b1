import type { VNode } from 'preact';
import type { StorageView } from '@groundshift/contracts';
import { decimal, moment } from '@groundshift/presentation';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { NumberField } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { useResource } from '../server/queries';
import { send } from '../server/request';
import { useIdentity } from '../shell/identity';
import { useNetwork } from '../shell/network-context';

type Kind = keyof StorageView['bytes'];

const LABELS: Record<Kind, string> = {
  originals: 'Original files',
  blocks: 'Observations',
  epochs: 'Live positions',
  products: 'Residual products',
  solutions: 'Solutions',
  revisions: 'Old revisions',
  logs: 'Logs',
};
const KINDS = Object.keys(LABELS) as Kind[];
const AGEING = KINDS.filter((kind) => kind !== 'solutions');

function RetentionButton({ retention }: Pick<StorageView, 'retention'>): VNode {
  const { path } = useNetwork();
  const save = (values: FormValues): Promise<void> =>
    send(
      'PUT',
      path('retention'),
      Object.fromEntries(AGEING.map((kind) => [`${kind}_days`, values.number(kind)])),
    );
  return (
    <FormButton label="Set the retention" submit="Delete what is older" danger action={save}>
      <p>
        What is older goes within hours, for good. Without its observations a session keeps its
        solutions, but is never solved again. Blank: for ever.
      </p>
      {AGEING.map((kind) => (
        <NumberField
          label={`${LABELS[kind]}, days`}
          name={kind}
          min={1}
          initial={retention[`${kind}_days`]}
        />
      ))}
    </FormButton>
  );
}

function columnsOf({ bytes, retention }: StorageView): Column<Kind>[] {
  const daysOf = (kind: Kind): number | null =>
    kind === 'solutions' ? null : retention[`${kind}_days`];
  return [
    { heading: 'Data', cell: (kind) => LABELS[kind] },
    { heading: 'MB', kind: 'number', cell: (kind) => decimal(bytes[kind] / 1e6) },
    { heading: 'Days kept', kind: 'number', cell: (kind) => daysOf(kind) ?? 'all' },
  ];
}

export function StorageCard(): VNode {
  const query = useResource<StorageView>(useNetwork().path('storage'));
  const { role } = useIdentity();
  const closed = query.data?.closed_before;
  return (
    <Card
      title="Storage"
      about={closed && `Sessions before ${moment(closed)} can no longer be solved again.`}
      actions={
        role === 'admin' && query.data && <RetentionButton retention={query.data.retention} />
      }
    >
      <Loaded query={query}>
        {(storage) => (
          <DataTable
            label="Storage"
            rows={KINDS}
            columns={columnsOf(storage)}
            keyOf={(kind) => kind}
          />
        )}
      </Loaded>
    </Card>
  );
}
