import type { ComponentChildren, VNode } from 'preact';
import type { AlarmHistoryView, AlarmView } from '@groundshift/contracts';
import { AlarmBadge, Prose } from '@groundshift/presentation';
import { DataTable, type Column } from '../controls/data-table';
import { DialogButton, FormButton } from '../controls/dialog';
import { Field } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { useResource } from '../server/queries';
import { send } from '../server/request';
import { StationLink, useNetwork } from '../shell/network-context';
import { ago, clockTime, gpsTime, siteMoment } from '../time';
import { DeliveryTable } from './deliveries';

function History({ path }: { path: string }): VNode {
  return (
    <Loaded query={useResource<AlarmHistoryView>(path)}>
      {({ events, deliveries }) => (
        <>
          <ol class="timeline">
            {events.map(({ event, at, level, message, by }) => (
              <li>
                <strong>{event}</strong>{' '}
                <span class="muted">{[level, clockTime(at), by].filter(Boolean).join(' · ')}</span>
                <p>{message}</p>
              </li>
            ))}
          </ol>
          <h3>Notifications</h3>
          {deliveries.length > 0 ? (
            <DeliveryTable deliveries={deliveries} />
          ) : (
            <p class="empty">Nobody was notified: no channel took this alarm.</p>
          )}
        </>
      )}
    </Loaded>
  );
}

const titleOf = ({ rule, station }: AlarmView): string => `${rule}: ${station ?? 'the network'}`;

export function Finding({ alarm: { message, rule, action, state } }: { alarm: AlarmView }): VNode {
  return (
    <>
      <Prose text={message} /> {action && state !== 'cleared' && <strong>Action: {action}</strong>}{' '}
      <small>Rule: {rule}</small>
    </>
  );
}

interface AcknowledgementProps {
  label: string;
  title: string;
  /** Of the alarms. */
  paths: string[];
  children: ComponentChildren;
}

function Acknowledgement({ paths, children, ...button }: AcknowledgementProps): VNode {
  const acknowledge = async (values: FormValues): Promise<void> => {
    const body = { note: values.text('note'), by: values.text('by') || undefined };
    for (const path of paths) await send('POST', `${path}/acknowledge`, body);
  };
  return (
    <FormButton {...button} submit="Acknowledge" action={acknowledge}>
      <p>{children}</p>
      <Field label="Your name" name="by" autocomplete="name" maxLength={100} />
      <Field
        label="Note"
        name="note"
        maxLength={2000}
        hint="The alarm stays active until its cause has gone."
      />
    </FormButton>
  );
}

export function AcknowledgeButton({ alarm, path }: { alarm: AlarmView; path: string }): VNode {
  if (alarm.state !== 'open') return <></>;
  return (
    <Acknowledgement label="Acknowledge" title={titleOf(alarm)} paths={[path]}>
      <Finding alarm={alarm} />
    </Acknowledgement>
  );
}

/** One slide passes several thresholds, and one person sees to them all. */
export function AcknowledgeAllButton({ alarms }: { alarms: AlarmView[] }): VNode {
  const { path } = useNetwork();
  const open = alarms.filter(({ state }) => state === 'open');
  if (open.length < 2) return <></>;
  return (
    <Acknowledgement
      label={`Acknowledge all ${open.length}`}
      title={`Acknowledge ${open.length} alarms`}
      paths={open.map(({ id }) => path('alarms', id))}
    >
      {open.map(titleOf).join('; ')}.
    </Acknowledgement>
  );
}

function Buttons({ alarm }: { alarm: AlarmView }): VNode {
  const path = useNetwork().path('alarms', alarm.id);
  return (
    <>
      <AcknowledgeButton {...{ alarm, path }} />
      <DialogButton label="History" look="link" title={titleOf(alarm)} wide>
        {() => <History path={path} />}
      </DialogButton>
    </>
  );
}

const COLUMNS: Column<AlarmView>[] = [
  {
    heading: 'Station',
    cell: ({ station, other_station }) =>
      station === null ? (
        'Network'
      ) : (
        <>
          <StationLink id={station} />{' '}
          {other_station && (
            <>
              and <StationLink id={other_station} />
            </>
          )}
        </>
      ),
    sortBy: ({ station }) => station,
  },
  { heading: 'Level', cell: (alarm) => <AlarmBadge alarm={alarm} />, sortBy: ({ level }) => level },
  {
    heading: 'Finding',
    kind: 'prose',
    cell: (alarm) => <Finding alarm={alarm} />,
  },
  {
    heading: 'Since',
    cell: ({ since, detected }) => (
      <>
        {siteMoment(gpsTime(since))}{' '}
        {detected && <small>detected {siteMoment(gpsTime(detected))}</small>}
      </>
    ),
    sortBy: ({ since }) => since,
  },
  {
    heading: 'State',
    cell: ({ state, opened_at, acknowledged_at, cleared_at }) => (
      <>
        {state}{' '}
        <small>
          {ago(
            { open: opened_at, acknowledged: acknowledged_at, cleared: cleared_at }[state] ??
              opened_at,
          )}
        </small>
      </>
    ),
    sortBy: ({ state }) => state,
  },
  { heading: 'Actions', kind: 'buttons', cell: (alarm) => <Buttons alarm={alarm} /> },
];

export function AlarmTable({ alarms, unpaged }: { alarms: AlarmView[]; unpaged?: boolean }): VNode {
  const textOf = ({ station, message, rule }: AlarmView): string =>
    `${station ?? ''} ${message} ${rule}`;
  return (
    <DataTable
      label={unpaged ? 'Cleared alarms' : 'Alarms'}
      rows={alarms}
      columns={COLUMNS}
      keyOf={({ id }) => id}
      textOf={unpaged ? undefined : textOf}
      unpaged={unpaged}
    />
  );
}
