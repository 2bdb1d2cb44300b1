import type { AlarmView, StationView, WarningView } from '@groundshift/contracts';
import { Badge } from '@groundshift/report';
import type { VNode } from 'preact';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { usePaging } from '../controls/paging';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { StationLink, useNetwork } from '../shell/network-context';
import { findingsOf, type Finding } from './findings';

function Findings({ findings }: { findings: Finding[] }): VNode {
  const { shown, pager } = usePaging(findings);
  if (findings.length === 0) {
    return (
      <Empty title="Nothing">
        No alarm is active, and every station is fixed in the latest session.
      </Empty>
    );
  }
  return (
    <div class="findings" role="region" aria-label="Findings" tabIndex={0}>
      <ul>
        {shown.map(({ tone, kind, station, text }) => (
          <li>
            <Badge tone={tone}>{kind}</Badge>{' '}
            <strong>{station && <StationLink id={station} />}</strong>
            <p>{text}</p>
          </li>
        ))}
      </ul>
      {pager}
    </div>
  );
}

export function AttentionCard({
  stations,
  alarms,
}: {
  stations: StationView[];
  alarms: AlarmView[];
}): VNode {
  const { network, path, link } = useNetwork();
  const lastSession = network.last_session;
  const warnings = useList<WarningView>(withQuery(path('warnings'), { from: lastSession }));
  return (
    <Card title="Needs attention">
      <Loaded query={warnings}>
        {(warnings) => {
          const findings = findingsOf({ stations, alarms, lastSession, warnings });
          if (findings.length > 0 || lastSession !== null) return <Findings findings={findings} />;
          return (
            <Empty title="No session is solved yet">
              Add observations and orbits under <a href={link('files')}>Files</a>.
            </Empty>
          );
        }}
      </Loaded>
    </Card>
  );
}
