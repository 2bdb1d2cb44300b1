import type { AlarmView } from '@groundshift/contracts';
import { fromUtc } from '@groundshift/geodesy';
import type { VNode } from 'preact';
import { Loaded } from '../controls/loaded';
import { Card, Page, Tile } from '../controls/page';
import { DropZone } from '../files/drop-zone';
import { MapCard } from '../map/map-card';
import { describeNetwork } from '../networks/networks-page';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork, useStations } from '../shell/network-context';
import { AttentionCard } from './attention-card';
import { MotionTable } from './motion-table';
import { alarmVerdict, dataVerdict, movementVerdict, workVerdict } from './verdicts';

function GettingStarted(): VNode {
  const { link } = useNetwork();
  return (
    <Card title="This network has no stations yet">
      <p>
        It needs a <a href={link('stations')}>station table</a>, the receivers’ observations, and
        navigation or orbit files. Drop a folder that has them all, with the table named{' '}
        <code>stations.csv</code>.
      </p>
      <DropZone />
    </Card>
  );
}

export function OverviewPage(): VNode {
  const { network, path, link } = useNetwork();
  const alarms = useList<AlarmView>(withQuery(path('alarms'), { state: 'active' }));
  const now = fromUtc(new Date());
  return (
    <Page title={network.name} about={describeNetwork(network)}>
      <Loaded query={useStations()} empty={<GettingStarted />}>
        {(stations) => (
          <>
            <dl class="tiles">
              <Tile label="Alarms" href={link('alarms')} {...alarmVerdict(network, now)} />
              <Tile label="Movement" {...movementVerdict(network, now)} />
              <Tile label="Latest data" href={link('coverage')} {...dataVerdict(network, now)} />
              <Tile label="Processing" href={link('processing')} {...workVerdict(network)} />
            </dl>
            <Loaded query={alarms}>
              {(alarms) => (
                <div class="columns map-and-findings">
                  <MapCard stations={stations} />
                  <AttentionCard {...{ stations, alarms }} />
                </div>
              )}
            </Loaded>
            <MotionTable stations={stations} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
