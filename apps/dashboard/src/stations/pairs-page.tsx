import type { VNode } from 'preact';
import type { PairView } from '@groundshift/contracts';
import { DeleteButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import type { FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { useList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { StationSelect } from './station-select';

const nameOf = ({ first, second }: PairView): string => `${first} → ${second}`;

export function PairsPage(): VNode {
  const { path, link } = useNetwork();
  const add = (values: FormValues): Promise<void> =>
    send('POST', path('pairs'), { first: values.text('first'), second: values.text('second') });
  const columns: Column<PairView>[] = [
    {
      heading: 'Pair',
      cell: (pair) => <a href={link('pairs', pair.first, pair.second)}>{nameOf(pair)}</a>,
      sortBy: nameOf,
    },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: (pair) => (
        <DeleteButton
          what={`the pair ${nameOf(pair)}`}
          path={path('pairs', pair.first, pair.second)}
        >
          Its series is kept, and comes back if the pair is added again.
        </DeleteButton>
      ),
    },
  ];
  const button = (
    <FormButton label="Add a pair" look="primary" submit="Add" action={add}>
      <div class="row">
        <StationSelect label="From" name="first" role="monitor" />
        <StationSelect label="To" name="second" role="monitor" rank={1} />
      </div>
    </FormButton>
  );
  const empty = (
    <Empty title="No pairs yet">Use one across a joint, or between a crest and its abutment.</Empty>
  );
  return (
    <Page
      title="Pairs"
      about="Two stations solved against each other, so that the errors they share cancel"
      actions={button}
    >
      <div class="card">
        <Loaded query={useList<PairView>(path('pairs'))} empty={empty}>
          {(pairs) => (
            <DataTable
              label="Pairs"
              rows={pairs}
              columns={columns}
              keyOf={nameOf}
              textOf={nameOf}
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
