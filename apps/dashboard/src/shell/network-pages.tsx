import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { NetworkOverview } from '@groundshift/contracts';
import { AlarmBanner } from '../alarms/alarm-banner';
import { AlarmsPage } from '../alarms/alarms-page';
import { Loaded } from '../controls/loaded';
import { DropAnywhere } from '../files/drop-anywhere';
import { FilesPage } from '../files/files-page';
import { FreshAlarms } from '../live/fresh-alarms';
import { LivePage } from '../live/live-page';
import { LoadsPage } from '../loads/loads-page';
import { OverviewPage } from '../overview/overview-page';
import { ProcessingPage } from '../processing/processing-page';
import { CoveragePage } from '../quality/coverage-page';
import { ResidualsPage } from '../quality/residuals-page';
import { ReportPage } from '../reports/report-page';
import { ComparePage } from '../series/compare-page';
import { PairPage } from '../series/pair-page';
import { StationPage } from '../series/station-page';
import { below } from '../server/address';
import { queryClient, REFRESH_MS, useResource } from '../server/queries';
import { AuditPage } from '../settings/audit-page';
import { SettingsPage } from '../settings/settings-page';
import { SitePage } from '../site/site-page';
import { SourcesPage } from '../sources/sources-page';
import { PairsPage } from '../stations/pairs-page';
import { StationsPage } from '../stations/stations-page';
import { showInZone } from '../time';
import { Frame, MenuLink, NotFound } from './frame';
import { ForWriters, useCanWrite } from './identity';
import { NetworkContext, useNetwork } from './network-context';
import { networkLink } from './route';

interface Section {
  segment: string;
  label: string;
  /** Gets the segments of the address that follow its own. */
  page: (rest: string[]) => VNode;
  /** How many things there ask for attention. */
  count?: (network: NetworkOverview) => number;
  /** Whether the menu hides it from a key that only reads. */
  forWriters?: boolean;
  isCritical?: (network: NetworkOverview) => boolean;
}

function NetworkAudit(): VNode {
  return <AuditPage path={useNetwork().path('audit')} />;
}

const SECTIONS: Section[] = [
  { segment: '', label: 'Overview', page: () => <OverviewPage /> },
  { segment: 'live', label: 'Live', page: ([station]) => <LivePage station={station} /> },
  {
    segment: 'alarms',
    label: 'Alarms',
    page: ([tab]) => <AlarmsPage tab={tab} />,
    count: ({ open_alarms }) => open_alarms.critical + open_alarms.warning,
    isCritical: ({ open_alarms }) => open_alarms.critical > 0,
  },
  {
    segment: 'stations',
    label: 'Stations',
    page: ([id]) => (id ? <StationPage id={id} /> : <StationsPage />),
  },
  { segment: 'compare', label: 'Compare', page: () => <ComparePage /> },
  { segment: 'loads', label: 'Loads', page: () => <LoadsPage /> },
  {
    segment: 'pairs',
    label: 'Pairs',
    page: ([first, second]) => (second ? <PairPage {...{ first, second }} /> : <PairsPage />),
  },
  { segment: 'coverage', label: 'Coverage', page: () => <CoveragePage /> },
  { segment: 'residuals', label: 'Residuals', page: () => <ResidualsPage /> },
  { segment: 'report', label: 'Report', page: () => <ReportPage /> },
  { segment: 'files', label: 'Files', page: () => <FilesPage /> },
  { segment: 'sources', label: 'Sources', page: () => <SourcesPage /> },
  {
    segment: 'processing',
    label: 'Processing',
    page: () => <ProcessingPage />,
    count: ({ status }) => status.failed,
  },
  { segment: 'site', label: 'Site', page: () => <SitePage /> },
  { segment: 'audit', label: 'Audit log', page: () => <NetworkAudit />, forWriters: true },
  { segment: 'settings', label: 'Settings', page: () => <SettingsPage /> },
];

function Menu(props: { name: string; network?: NetworkOverview; open?: Section }): VNode {
  const { name, network, open } = props;
  const canWrite = useCanWrite();
  const menu = useRef<HTMLElement>(null);
  // On a phone the menu is one row that scrolls.
  useEffect(() => {
    menu.current
      ?.querySelector('[aria-current]')
      ?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }, [open]);
  return (
    <nav ref={menu} class="sections" aria-label="Network">
      <p class="network-name">{name}</p>
      {SECTIONS.filter(({ forWriters }) => canWrite || !forWriters).map((section) => {
        const count = (network && section.count?.(network)) ?? 0;
        return (
          <MenuLink href={networkLink(name, section.segment)} current={section === open}>
            {section.label}{' '}
            {count > 0 && (
              <span class={network && section.isCritical?.(network) ? 'count critical' : 'count'}>
                {count}
              </span>
            )}
          </MenuLink>
        );
      })}
    </nav>
  );
}

/** The overview is cheap and asked for often. When it changes, so have the dearer answers. */
function useRefreshOnChange(path: string, network: NetworkOverview | undefined): void {
  const mark = network && JSON.stringify(network);
  const seen = useRef(mark);
  useEffect(() => {
    if (seen.current !== undefined && seen.current !== mark) {
      void queryClient.invalidateQueries(
        { predicate: ({ queryKey }) => queryKey[0] !== path },
        // While work goes on, a slow answer would be overtaken again and again.
        { cancelRefetch: network?.status.pending === 0 },
      );
    }
    seen.current = mark;
  }, [mark]);
}

export function NetworkPages({ name, segments }: { name: string; segments: string[] }): VNode {
  const path = below('networks', name);
  const query = useResource<NetworkOverview>(path, {
    refreshMs: (network) => (network?.status.pending ? REFRESH_MS.working : REFRESH_MS.state),
  });
  useRefreshOnChange(path, query.data);
  showInZone(query.data?.site.time_zone ?? 'UTC');
  const [segment = '', ...rest] = segments;
  const open = SECTIONS.find((section) => section.segment === segment);
  return (
    <Frame menu={<Menu name={name} network={query.data} open={open} />}>
      <Loaded query={query}>
        {(network) => (
          <NetworkContext.Provider value={network}>
            <AlarmBanner />
            <FreshAlarms />
            {open?.page(rest) ?? <NotFound />}
            <ForWriters>
              <DropAnywhere />
            </ForWriters>
          </NetworkContext.Provider>
        )}
      </Loaded>
    </Frame>
  );
}
