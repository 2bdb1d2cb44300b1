import type { CoverageView } from '@groundshift/contracts';
import { DAY_S, formatGpsDate, parseGpsTime } from '@groundshift/geodesy';
import { min, sum } from 'd3-array';
import type { VNode } from 'preact';
import { NATURAL_ORDER } from '../controls/data-table';
import { optionsOf, Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { withQuery } from '../server/address';
import { useResource } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { setQuery, useRoute } from '../shell/route';
import { gpsTime } from '../time';
import { CoverageGrid } from './coverage-grid';
import type { StationCoverage } from './station-day';

const LENGTHS = optionsOf({ '14': '2 weeks', '35': '5 weeks', '91': '13 weeks' });
const ORDERS = optionsOf({ worst: 'Worst first', name: 'By name' });

/** Leaves out the days before a young network's first, which would count against every station. */
function since(firstSession: string | null, coverage: CoverageView): CoverageView {
  const firstObserved = min(coverage.stations, ({ completeness }) => {
    const day = completeness.findIndex((share) => share !== null);
    return day < 0 ? undefined : day;
  });
  const firstSolved =
    firstSession === null
      ? undefined
      : coverage.days.findIndex((day) => day >= firstSession.slice(0, 10));
  const first = Math.max(0, min([firstObserved, firstSolved], (day) => day) ?? 0);
  return {
    ...coverage,
    days: coverage.days.slice(first),
    stations: coverage.stations.map(({ id, completeness, fixed, float, rejected }) => ({
      id,
      completeness: completeness.slice(first),
      fixed: fixed.slice(first),
      float: float.slice(first),
      rejected: rejected.slice(first),
    })),
  };
}

function ordered(stations: StationCoverage[], order: string): StationCoverage[] {
  const byName = stations.toSorted((a, b) => NATURAL_ORDER.compare(a.id, b.id));
  return order === 'name' ? byName : byName.sort((a, b) => sum(a.fixed) - sum(b.fixed));
}

export function CoveragePage(): VNode {
  const { network, path } = useNetwork();
  const { query } = useRoute();
  const [days, order, to] = [
    query.get('days') ?? '35',
    query.get('order') ?? 'worst',
    query.get('to'),
  ];
  const coverage = useResource<CoverageView>(withQuery(path('coverage'), { days, to }), {
    keepPrevious: true,
  });
  const chooseLastDay = (text: string): void => {
    const day = parseGpsTime(text);
    setQuery({ to: day === undefined ? undefined : formatGpsDate(day + DAY_S) });
  };
  const actions = (
    <>
      <Segments
        label="Order"
        options={ORDERS}
        value={order}
        onChange={(order) => setQuery({ order })}
      />
      <Segments
        label="Length"
        options={LENGTHS}
        value={days}
        onChange={(days) => setQuery({ days })}
      />
      <input
        type="date"
        aria-label="Last day"
        title="Last day"
        defaultValue={to && parseGpsTime(to) ? formatGpsDate(gpsTime(to) - DAY_S) : undefined}
        onChange={({ currentTarget }) => chooseLastDay(currentTarget.value)}
      />
    </>
  );
  return (
    <Page
      title="Coverage"
      about="What each station delivered, and how it was solved"
      actions={actions}
    >
      <Loaded query={coverage}>
        {(whole) => {
          const shown = since(network.first_session, whole);
          if (shown.stations.length === 0 || shown.days.length === 0) {
            return (
              <div class="card">
                <Empty title="No stations with observations yet" />
              </div>
            );
          }
          return (
            <Card title={[...new Set([shown.days[0], shown.days.at(-1)])].join(' to ')}>
              <CoverageGrid coverage={shown} stations={ordered(shown.stations, order)} />
            </Card>
          );
        }}
      </Loaded>
    </Page>
  );
}
