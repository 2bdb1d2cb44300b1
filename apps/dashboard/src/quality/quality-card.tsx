import type { VNode } from 'preact';
import type { QualityView, SolutionView } from '@groundshift/contracts';
import { DAY_S, formatGpsDate } from '@groundshift/geodesy';
import { decimal, moment, percent } from '@groundshift/presentation';
import { DataTable, type Column } from '../controls/data-table';
import { Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { gpsTime } from '../time';

const DAYS_LISTED = 7;

export const QUALITY_COLUMNS: Column<QualityView>[] = [
  { heading: 'Day', cell: ({ day }) => moment(day) },
  { heading: 'Complete', kind: 'number', cell: ({ completeness }) => percent(completeness) },
  { heading: 'Interval, s', kind: 'number', cell: ({ interval_s }) => decimal(interval_s, 0) },
  { heading: 'Gaps', kind: 'number', cell: ({ gaps }) => gaps },
  { heading: 'Slips', kind: 'number', cell: ({ slips }) => slips },
  { heading: 'Multipath, m', kind: 'number', cell: ({ multipath_m }) => decimal(multipath_m, 2) },
  {
    heading: 'Signal, dB-Hz',
    kind: 'number',
    cell: ({ signal_strength_dbhz }) => decimal(signal_strength_dbhz),
  },
];

export function QualityCard({
  stationPath,
  latest,
}: {
  stationPath: string;
  latest: SolutionView | null;
}): VNode {
  const from = latest && formatGpsDate(gpsTime(latest.end) - DAYS_LISTED * DAY_S);
  return (
    <Card title="Observations" about="The latest days">
      <Loaded
        query={useList<QualityView>(withQuery(`${stationPath}/quality`, { from }))}
        empty={<p class="empty">None have arrived.</p>}
      >
        {(days) => (
          <DataTable
            label="Observations"
            rows={days.toSorted((a, b) => b.day.localeCompare(a.day))}
            columns={QUALITY_COLUMNS}
            keyOf={({ day }) => day}
          />
        )}
      </Loaded>
    </Card>
  );
}
