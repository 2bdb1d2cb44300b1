import type { VNode } from 'preact';
import type { Alarm } from '@groundshift/alarms';
import { AlarmBadge, byUrgency, Prose, Table, moment } from '@groundshift/presentation';

export function Alarms({ alarms }: { alarms: Alarm[] }): VNode {
  return (
    <Table label="Alarms" columns={['Level', 'Station', 'Finding', 'Since', 'State']}>
      {alarms.toSorted(byUrgency).map((alarm) => (
        <tr>
          <td>
            <AlarmBadge alarm={alarm} />
          </td>
          <th scope="row">
            {[alarm.station ?? 'Network', alarm.other_station].filter(Boolean).join(' and ')}
          </th>
          <td class="prose">
            <Prose text={alarm.message} />{' '}
            {alarm.action && alarm.state !== 'cleared' && (
              <div>
                <strong>Action:</strong> {alarm.action}
              </div>
            )}
            <div class="note">Rule: {alarm.rule}</div>
          </td>
          <td>{moment(alarm.since)}</td>
          <td>{alarm.state}</td>
        </tr>
      ))}
    </Table>
  );
}
