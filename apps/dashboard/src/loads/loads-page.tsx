import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LoadView, StoredLoads } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { DAY_S, type TimeSpan } from '@groundshift/geodesy';
import { DeleteButton, EditButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { DialogButton, FormButton } from '../controls/dialog';
import { Field, NumberField, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { WarningList } from '../controls/warning-list';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { request, send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { gpsTime, siteMoment } from '../time';
import { LoadChart } from './load-charts';

const KIND_LABELS: Record<LoadView['kind'], string> = {
  reservoir: 'Reservoir level',
  rainfall: 'Rainfall',
  temperature: 'Temperature',
  'pore-pressure': 'Pore pressure',
  other: 'Other',
};
const DATE_ORDERS = optionsOf({
  '': 'As the file’s other dates show',
  'day-first': '3 April',
  'month-first': 'March 4',
});

function LoadFields({ load }: { load?: LoadView }): VNode {
  return (
    <div class="row">
      <Select
        label="Kind"
        name="kind"
        options={optionsOf(KIND_LABELS)}
        initial={load?.kind}
        hint="It decides how the load is fitted."
      />
      <Field label="Unit" name="unit" initial={load?.unit} maxLength={16} />
    </div>
  );
}

const loadOf = (values: FormValues): object => ({
  kind: values.text('kind'),
  unit: values.text('unit'),
});

function WholeChart({ load }: { load: LoadView }): VNode {
  const [zoom, onZoom] = useState<TimeSpan>();
  const whole = { start: gpsTime(load.first ?? '') - DAY_S, end: gpsTime(load.last ?? '') + DAY_S };
  return <LoadChart load={load} span={zoom ?? whole} onZoom={onZoom} />;
}

function Buttons({ load }: { load: LoadView }): VNode {
  const { network, path: below } = useNetwork();
  const path = below('loads', load.name);
  const add = (values: FormValues): Promise<void> =>
    send('POST', `${path}/readings`, [
      { time: values.text('time'), value: values.number('value') },
    ]);
  return (
    <>
      {load.readings > 0 && (
        <DialogButton label="Chart" look="link" title={load.name} wide>
          {() => <WholeChart load={load} />}
        </DialogButton>
      )}
      <FormButton
        label="Add a reading"
        look="link"
        title={`A reading of ${load.name}`}
        submit="Add"
        action={add}
      >
        <Field
          label="Time"
          name="time"
          type="datetime-local"
          required
          hint={`In the site’s time zone, ${network.site.time_zone}`}
        />
        <NumberField
          label={['Value', load.unit].filter(Boolean).join(', ')}
          name="value"
          required
        />
      </FormButton>
      <EditButton name={load.name} path={path} bodyOf={loadOf}>
        <LoadFields load={load} />
      </EditButton>
      <DeleteButton what={`the load ${load.name}`} path={path}>
        Its {counted(load.readings, 'reading')} go with it.
      </DeleteButton>
    </>
  );
}

const COLUMNS: Column<LoadView>[] = [
  {
    heading: 'Load',
    kind: 'prose',
    cell: ({ name, kind, unit }) => (
      <>
        {name} <small>{[KIND_LABELS[kind], unit].filter(Boolean).join(', ')}</small>
      </>
    ),
    sortBy: ({ name }) => name,
  },
  { heading: 'Readings', kind: 'number', cell: ({ readings }) => readings.toLocaleString('en') },
  {
    heading: 'Period',
    cell: ({ first, last }) =>
      first &&
      last &&
      [first, last].map((time) => siteMoment(gpsTime(time)).slice(0, 10)).join(' to '),
    sortBy: ({ last }) => last,
  },
  { heading: 'Actions', kind: 'buttons', cell: (load) => <Buttons load={load} /> },
];

export function LoadsPage(): VNode {
  const { network, path } = useNetwork();
  const [stored, setStored] = useState<StoredLoads>();
  const upload = async (values: FormValues): Promise<void> => {
    const file = values.file('file');
    const address = withQuery(path('loads'), {
      name: file.name,
      date_order: values.text('date_order'),
    });
    setStored(
      (await (await request(address, { method: 'POST', body: file })).json()) as StoredLoads,
    );
  };
  const actions = (
    <>
      <FormButton
        label="Add a load"
        submit="Add"
        action={(values) => send('PUT', path('loads', values.text('name')), loadOf(values))}
      >
        <Field label="Name" name="name" required maxLength={100} />
        <LoadFields />
      </FormButton>
      <FormButton label="Read a CSV file" look="primary" submit="Read" action={upload}>
        <Field
          label="File"
          name="file"
          type="file"
          required
          hint={`A column of dates, and one for each load. Times without an offset are in ${network.site.time_zone}.`}
        />
        <Select label="03/04/2021 means" name="date_order" options={DATE_ORDERS} />
      </FormButton>
    </>
  );
  const empty = (
    <Empty title="No loads yet">
      Read a file of reservoir levels, rainfall, temperatures or pore pressures.
    </Empty>
  );
  return (
    <Page
      title="Loads"
      about="What drives the structure. Each is drawn beside the stations’ series, and fitted to them"
      actions={actions}
    >
      {stored && (
        <Card title="Read" actions={<button onClick={() => setStored(undefined)}>Dismiss</button>}>
          <p role="status">
            The file had {counted(stored.items.length, 'load')}. Their kinds and units come from the
            headings: check them below.
          </p>
          <WarningList warnings={stored.warnings} />
        </Card>
      )}
      <div class="card">
        <Loaded query={useList<LoadView>(path('loads'))} empty={empty}>
          {(loads) => (
            <DataTable label="Loads" rows={loads} columns={COLUMNS} keyOf={({ name }) => name} />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
