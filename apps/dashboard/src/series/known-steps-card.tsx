import type { VNode } from 'preact';
import type { KnownStepView } from '@groundshift/contracts';
import { moment, STEP_SOURCE_LABELS } from '@groundshift/presentation';
import { DeleteButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Field, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { below } from '../server/address';
import { useList } from '../server/queries';
import { send } from '../server/request';

const CAUSES = [
  ['user', 'Ground movement: counted'],
  ['equipment', 'Equipment work: not counted as movement'],
] as const;

export function KnownStepsCard({ stationPath }: { stationPath: string }): VNode {
  const path = `${stationPath}/steps`;
  const add = (values: FormValues): Promise<void> =>
    send('POST', path, {
      date: [values.text('date'), values.text('time')].filter(Boolean).join('T'),
      source: values.text('source'),
      note: values.text('note') || undefined,
    });
  const columns: Column<KnownStepView>[] = [
    { heading: 'Time', cell: ({ time }) => moment(time) },
    {
      heading: 'Cause',
      kind: 'prose',
      cell: ({ source, note }) => (
        <>
          {STEP_SOURCE_LABELS[source]} <small>{note}</small>
        </>
      ),
    },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: ({ id, date }) =>
        id && (
          <DeleteButton what={`the step of ${date}`} path={below(path, id)}>
            The series is analysed again without it.
          </DeleteButton>
        ),
    },
  ];
  const button = (
    <FormButton label="Add a step" submit="Add" action={add}>
      <div class="row">
        <Field label="Date" name="date" type="date" required />
        <Field label="GPS time" name="time" type="time" hint="Blank: midnight" />
      </div>
      <Select
        label="Cause"
        name="source"
        options={CAUSES}
        hint="Equipment work is taken out of every displacement, which can clear alarms. Choose it only if the ground did not move."
      />
      <Field label="Note" name="note" maxLength={500} />
    </FormButton>
  );
  return (
    <Card title="Known steps" actions={button}>
      <Loaded
        query={useList<KnownStepView>(path)}
        empty={
          <p class="empty">
            None. Enter work on the mast or an earthquake, and the velocity will not be biased by
            it.
          </p>
        }
      >
        {(steps) => (
          <DataTable
            label="Known steps"
            rows={steps}
            columns={columns}
            keyOf={({ id, time }) => id ?? time}
          />
        )}
      </Loaded>
    </Card>
  );
}
