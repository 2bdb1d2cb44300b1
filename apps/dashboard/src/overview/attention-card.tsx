import type { VNode } from 'preact';
import type { AlarmView, SourceView, StationView, WarningView } from '@groundshift/contracts';
import { Badge, Prose } from '@groundshift/presentation';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { usePaging } from '../controls/paging';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { StationLink, useNetwork } from '../shell/network-context';
import { findingsOf, type Finding } from './findings';
import { Trend } from './trend';

/** Each is a request. The stations' own pages have the rest. */
const MOST_TRENDS = 3;

function Findings({ findings, stations }: { findings: Finding[]; stations: StationView[] }): VNode {
  const { link } = useNetwork();
  const { shown, pager } = usePaging(findings);
  const moved = shown.filter(({ isMovement }) => isMovement);
  const trendOf = (finding: Finding): VNode | undefined => {
    const station = stations.find(({ id }) => id === finding.station);
    const isFirst =
      moved.slice(0, MOST_TRENDS).find((other) => other.station === finding.station) === finding;
    return station && isFirst ? <Trend station={station} /> : undefined;
  };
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
        {shown.map((finding) => (
          <li>
            <Badge tone={finding.tone}>{finding.kind}</Badge>{' '}
            <strong>{finding.station && <StationLink id={finding.station} />}</strong>
            <p>
              <Prose text={finding.text} />{' '}
              {finding.alarmsTab && (
                <a href={link('alarms', finding.alarmsTab)}>See the {finding.alarmsTab}</a>
              )}
            </p>
            {trendOf(finding)}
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
  const sources = useList<SourceView>(path('sources')).data ?? [];
  return (
    <Card title="Needs attention">
      <Loaded query={warnings}>
        {(warnings) => {
          const findings = findingsOf({
            stations,
            alarms,
            sources,
            notices: network.notices,
            lastSession,
            warnings,
          });
          if (lastSession !== null) return <Findings {...{ findings, stations }} />;
          return (
            <>
              {' '}
              <Empty title="No session is solved yet">
                Add observations and orbits under <a href={link('files')}>Files</a>.
              </Empty>
              {findings.length > 0 && <Findings {...{ findings, stations }} />}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
