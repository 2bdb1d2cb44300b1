import type { VNode } from 'preact';
import type { GroupView } from '@groundshift/contracts';
import { listed } from '@groundshift/diagnostics';
import { DeleteButton, EditButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Checkbox, Field, Select } from '../controls/fields';
import { Form, type FormValues } from '../controls/form';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { send } from '../server/request';
import { useCanWrite } from '../shell/identity';
import { useNetwork, useStations } from '../shell/network-context';
import { AxisFields, axisOf, describeAxis } from './axis-fields';
import { PlanCard } from './plan-card';

const MOST_NAMED_STATIONS = 8;

function GroupFields({ group }: { group?: GroupView }): VNode {
  const stations = useStations().data ?? [];
  return (
    <>
      <Field label="Description" name="description" initial={group?.description} maxLength={500} />
      <AxisFields axis={group?.axis} hint="What a positive movement along it is called" />
      <fieldset class="choices">
        <legend>Stations</legend>
        {stations.map(({ id }) => (
          <Checkbox
            key={id}
            label={id}
            name="stations"
            value={id}
            initial={group?.stations.includes(id)}
          />
        ))}
      </fieldset>
    </>
  );
}

const groupOf = (values: FormValues): object => ({
  description: values.text('description'),
  axis: axisOf(values),
  stations: values.all('stations'),
});

function GroupsCard(): VNode {
  const { path, link } = useNetwork();
  const query = useList<GroupView>(path('groups'));
  const columns: Column<GroupView>[] = [
    {
      heading: 'Group',
      kind: 'prose',
      cell: ({ name, description }) => (
        <>
          {name} <small>{description}</small>
        </>
      ),
    },
    { heading: 'Axis', cell: ({ axis }) => describeAxis(axis) },
    {
      heading: 'Stations',
      kind: 'prose',
      cell: ({ stations }) => listed(stations, MOST_NAMED_STATIONS),
    },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: (group) => (
        <>
          <a href={withQuery(link('compare'), { stations: group.stations.join() || ',' })}>
            Compare
          </a>{' '}
          <EditButton name={group.name} path={path('groups', group.name)} bodyOf={groupOf}>
            <GroupFields group={group} />
          </EditButton>
          <DeleteButton what={`the group ${group.name}`} path={path('groups', group.name)}>
            Its stations stay, without its axis.
          </DeleteButton>
        </>
      ),
    },
  ];
  const add = async (values: FormValues): Promise<void> => {
    const name = values.text('name');
    if (query.data?.some((group) => group.name === name))
      throw new Error(`There is already a group ${name}.`);
    await send('PUT', path('groups', name), groupOf(values));
  };
  const button = (
    <FormButton label="Add a group" look="primary" submit="Add" action={add} wide>
      <Field label="Name" name="name" required maxLength={64} />
      <GroupFields />
    </FormButton>
  );
  return (
    <Card
      title="Groups"
      about="Stations that share an axis and rules, such as those of a crest"
      actions={button}
    >
      <Loaded
        query={query}
        empty={
          <Empty title="No groups yet">
            Give one the axis that matters, such as downstream or downslope.
          </Empty>
        }
      >
        {(groups) => (
          <DataTable label="Groups" rows={groups} columns={columns} keyOf={({ name }) => name} />
        )}
      </Loaded>
    </Card>
  );
}

function TimeZoneCard(): VNode {
  const { network, path } = useNetwork();
  const zones = [
    ...new Set(['UTC', network.site.time_zone, ...Intl.supportedValuesOf('timeZone')]),
  ];
  return (
    <Card
      title="Time zone"
      about="For the charts, the times of alarms, loads and scheduled reports"
    >
      <fieldset disabled={!useCanWrite()}>
        <Form
          submit="Save the time zone"
          success="Saved."
          action={(values) => send('PATCH', path('site'), { time_zone: values.text('zone') })}
        >
          <Select
            label="Time zone"
            name="zone"
            options={zones.map((zone) => [zone, zone] as const)}
            initial={network.site.time_zone}
          />
        </Form>
      </fieldset>
    </Card>
  );
}

export function SitePage(): VNode {
  return (
    <Page title="Site" about="The structure that this network watches">
      <GroupsCard />
      <div class="columns">
        <PlanCard />
        <TimeZoneCard />
      </div>
    </Page>
  );
}
