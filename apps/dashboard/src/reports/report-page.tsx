import type { NetworkOverview } from '@groundshift/contracts';
import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { formatGpsDate } from '@groundshift/geodesy';
import { DownloadButton } from '../controls/buttons';
import { Form, type FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { PeriodFields, periodOf, type PeriodQuery } from '../controls/period';
import { withQuery } from '../server/address';
import { request } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { setQuery, useRoute } from '../shell/route';
import { gpsTime, sessionSeconds } from '../time';

const DOWNLOADS = {
  'report.html': 'report.html',
  'solutions.csv': 'solutions.csv',
  summary: 'summary.json',
};

/** A frame with `srcdoc` would resolve the report's own links against the dashboard's address. */
function followWithin(report: Document): void {
  report.addEventListener('click', (event) => {
    const target = (event.target as Element).closest('a')?.getAttribute('href');
    if (!target) return;
    event.preventDefault();
    report.getElementById(target.slice(1))?.scrollIntoView();
  });
}

function Preview({ period }: { period: PeriodQuery }): VNode {
  const { network, path } = useNetwork();
  const frame = useRef<HTMLIFrameElement>(null);
  const reportPath = withQuery(path('report.html'), period);
  const query = useQuery({
    queryKey: [reportPath],
    queryFn: async ({ signal }) => (await request(reportPath, { signal })).text(),
    // It is dear to make, and must not change under its reader.
    staleTime: 'static',
    refetchInterval: false,
    gcTime: 0,
  });
  const actions = (
    <>
      {Object.entries(DOWNLOADS).map(([segment, name]) => (
        <DownloadButton
          label={name}
          path={withQuery(path(segment), period)}
          fileName={`${network.name}-${name}`}
        />
      ))}
      <button disabled={!query.data} onClick={() => frame.current?.contentWindow?.print()}>
        Print
      </button>
    </>
  );
  return (
    <Card title="Preview and downloads" actions={actions}>
      <Loaded query={query}>
        {(html) => (
          <iframe
            ref={frame}
            title="Report"
            sandbox="allow-same-origin allow-modals"
            srcdoc={html}
            onLoad={({ currentTarget: { contentDocument } }) =>
              contentDocument && followWithin(contentDocument)
            }
          />
        )}
      </Loaded>
    </Card>
  );
}

/** Opening the page must not ask for years of a large network. */
const SESSIONS_BY_DEFAULT = 366;

function defaultFrom({
  first_session,
  last_session,
  session,
}: NetworkOverview): string | undefined {
  if (!first_session || !last_session) return undefined;
  const from = gpsTime(last_session) - SESSIONS_BY_DEFAULT * sessionSeconds(session);
  return from > gpsTime(first_session) ? formatGpsDate(from) : undefined;
}

export function ReportPage(): VNode {
  const { network } = useNetwork();
  const { query } = useRoute();
  const [fromByDefault] = useState(defaultFrom(network));
  const from = query.size === 0 ? fromByDefault : (query.get('from') ?? undefined);
  const to = query.get('to') ?? undefined;
  const choose = (values: FormValues): Promise<void> =>
    Promise.resolve(setQuery({ period: 'chosen', ...periodOf(values) }));
  return (
    <Page title="Report" about="One file that opens offline and prints, for any period">
      <div class="card inline-form">
        <Form submit="Show" action={choose}>
          <PeriodFields initial={{ from, to }} />
        </Form>
      </div>
      <Preview period={{ from, to }} />
    </Page>
  );
}
