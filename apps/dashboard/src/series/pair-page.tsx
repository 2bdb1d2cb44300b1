import type { AnalysisView, PairView } from '@groundshift/contracts';
import type { VNode } from 'preact';
import { Page } from '../controls/page';
import { useResource } from '../server/queries';
import { StationLink, useNetwork } from '../shell/network-context';
import { EpochCard } from './epoch-card';
import { MotionCard } from './motion-card';
import { LoadModelCard } from '../loads/load-model-card';
import { PaceCard } from './pace-card';
import { SeriesCard } from './series-card';

export function PairPage({ first, second }: PairView): VNode {
  const path = useNetwork().path('pairs', first, second);
  const analysis = useResource<AnalysisView>(`${path}/analysis`);
  const about = (
    <>
      How <StationLink id={second} /> moves as seen from <StationLink id={first} />
    </>
  );
  return (
    <Page title={`${first} → ${second}`} about={about}>
      {analysis.data && <PaceCard analysis={analysis.data} />}
      <SeriesCard path={path} name={`${first}-${second}`} analysis={analysis.data} />
      {analysis.data?.last && (
        <EpochCard path={path} name={`${first}>${second}`} analysis={analysis.data} />
      )}
      <LoadModelCard path={path} />
      <MotionCard query={analysis} />
    </Page>
  );
}
