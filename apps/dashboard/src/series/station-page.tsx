import type { VNode } from 'preact';
import type {
  AlarmView,
  AnalysisView,
  StationStatistics,
  StationView,
} from '@groundshift/contracts';
import {
  byUrgency,
  decimal,
  describeAlong,
  describeMotion,
  Prose,
  Repeatability,
  Weights,
} from '@groundshift/presentation';
import { AcknowledgeAllButton, AlarmTable } from '../alarms/alarm-table';
import { Loaded } from '../controls/loaded';
import { Card, Facts, Page } from '../controls/page';
import { LoadModelCard } from '../loads/load-model-card';
import { QualityCard } from '../quality/quality-card';
import { withQuery } from '../server/address';
import { useList, useResource } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { describeAxis } from '../site/axis-fields';
import { StateBadge } from '../stations/state-badge';
import { EditStationButton } from '../stations/station-form';
import { EpochCard } from './epoch-card';
import { KnownStepsCard } from './known-steps-card';
import { MotionCard } from './motion-card';
import { PaceCard } from './pace-card';
import { SeriesCard } from './series-card';
import { SolutionsCard } from './solutions-card';

function SiteCard({ station }: { station: StationView }): VNode {
  const { latitude, longitude, height, weights, noise_factor, inside } = station;
  const antenna = station.antenna_history.at(-1);
  const estimated = station.position_source === 'estimated' ? ' (estimated)' : '';
  return (
    <Card title="Site">
      <Facts
        facts={{
          Position:
            latitude === null
              ? 'Not known yet'
              : `${decimal(latitude, 7)}°, ${decimal(longitude, 7)}°, ${decimal(height, 3)} m${estimated}`,
          Group: station.group,
          Axis: describeAxis(station.axis),
          Antenna: antenna?.antenna ?? 'As its files say',
          'Antenna height':
            typeof antenna?.antenna_height === 'number' &&
            `${decimal(antenna.antenna_height, 4)} m`,
          'Weights α': weights && <Weights weights={weights} />,
          'Noise factor':
            noise_factor !== null &&
            `${decimal(noise_factor, 2)}, ${inside ? 'inside' : 'outside'} the references’ polygon`,
        }}
      />
    </Card>
  );
}

function RepeatabilityCard({ path }: { path: string }): VNode {
  return (
    <Card title="Repeatability">
      <Loaded query={useResource<StationStatistics>(`${path}/statistics`)}>
        {({ id, wrms_mm }) => <Repeatability stations={[{ id, wrmsMm: wrms_mm }]} />}
      </Loaded>
    </Card>
  );
}

function ActiveAlarms({ station }: { station: string }): VNode {
  const query = useList<AlarmView>(
    withQuery(useNetwork().path('alarms'), { state: 'active', station }),
  );
  if (query.isPending || query.data?.length === 0) return <></>;
  return (
    <Card title="Active alarms" actions={<AcknowledgeAllButton alarms={query.data ?? []} />}>
      <Loaded query={query}>
        {(alarms) => <AlarmTable alarms={alarms.toSorted(byUrgency)} />}
      </Loaded>
    </Card>
  );
}

function Standing({ station }: { station: StationView }): VNode {
  const { role, state, motion, unjudged_because: doubt } = station;
  const parts = [
    role === 'monitor' ? 'Monitor' : 'Reference',
    station.description,
    state !== 'unknown' && describeMotion(motion),
    describeAlong(motion, station.axis),
    doubt &&
      `${state === 'moving' ? 'Its present motion is not known' : 'It cannot be judged'}. ${doubt}`,
  ];
  return (
    <>
      <StateBadge station={station} /> <Prose text={parts.filter(Boolean).join(' · ')} />
    </>
  );
}

export function StationPage({ id }: { id: string }): VNode {
  const path = useNetwork().path('stations', id);
  const analysis = useResource<AnalysisView>(`${path}/analysis`);
  return (
    <Loaded query={useResource<StationView>(path)}>
      {(station) => (
        <Page
          title={station.id}
          about={<Standing station={station} />}
          actions={<EditStationButton station={station} />}
        >
          <ActiveAlarms station={station.id} />
          {analysis.data && <PaceCard analysis={analysis.data} />}
          <SeriesCard path={path} name={station.id} analysis={analysis.data} station={station} />
          <LoadModelCard path={path} axis={station.axis} />
          {station.role === 'monitor' && analysis.data?.last && (
            <EpochCard path={path} name={station.id} analysis={analysis.data} />
          )}
          <MotionCard query={analysis} axis={station.axis} />
          {station.latest && (
            <SolutionsCard analysis={analysis.data} path={path} latest={station.latest} />
          )}
          <div class="columns">
            <SiteCard station={station} />
            <KnownStepsCard stationPath={path} />
          </div>
          <RepeatabilityCard path={path} />
          <QualityCard stationPath={path} latest={station.latest} />
        </Page>
      )}
    </Loaded>
  );
}
