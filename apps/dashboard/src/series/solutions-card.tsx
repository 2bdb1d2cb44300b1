import type { VNode } from 'preact';
import type { AnalysisView, RevisionView, SolutionView } from '@groundshift/contracts';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  AXES,
  decimal,
  isLevelled,
  LEVELLED_NOTE,
  type Levelling,
  levelling,
  MODE_LABELS,
  moment,
  percent,
  signed,
} from '@groundshift/presentation';
import type { Component } from '@groundshift/time-series';
import { type Column, DataTable } from '../controls/data-table';
import { DialogButton } from '../controls/dialog';
import { Loaded } from '../controls/loaded';
import { Card, Facts } from '../controls/page';
import { below, withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { SolutionBadge } from '../stations/solution-badge';
import { clockTime, gpsTime, sessionSeconds } from '../time';
import { spanQuery, useZoom } from './view-span';

const SESSIONS_LISTED = 10;

function Revision({ revision }: { revision: RevisionView }): VNode {
  const { provenance, current } = revision;
  return (
    <>
      <h3>
        Revision {revision.revision}
        {current && ' (current)'} <SolutionBadge solution={revision} />
      </h3>
      <Facts
        facts={{
          Solved: `${clockTime(revision.created_at)} by version ${provenance.software_version}`,
          'X, Y, Z':
            revision.x_m !== null &&
            `${[revision.x_m, revision.y_m, revision.z_m].map((metres) => decimal(metres, 4)).join(', ')} m`,
          Fit: `${revision.epochs} epochs, residual RMS ${decimal(revision.residual_rms_mm)} mm, ${percent(revision.fixed_share)} fixed`,
          References: revision.references.join(', '),
          Settings: `Systems ${provenance.settings.systems.join(', ')}; elevation mask ${provenance.settings.elevation_mask_deg}°`,
          Files: provenance.files.map(({ name }) => name).join(', '),
          Note: revision.note,
        }}
      />
    </>
  );
}

function Revisions({ solution: { station, start, mode } }: { solution: SolutionView }): VNode {
  const path = below(useNetwork().path('stations', station), 'solutions', start, 'revisions');
  return (
    <Loaded query={useList<RevisionView>(withQuery(path, { mode }))}>
      {(revisions) =>
        revisions
          .toSorted((a, b) => b.revision - a.revision)
          .map((revision) => <Revision revision={revision} />)
      }
    </Loaded>
  );
}

function levelled(solution: SolutionView, component: Component, level: Levelling): number | null {
  const offsetMm = solution[`${component}_mm`];
  return offsetMm === null
    ? null
    : level((gpsTime(solution.start) + gpsTime(solution.end)) / 2, component, offsetMm);
}

const columnsWith = (level: Levelling): Column<SolutionView>[] => [
  { heading: 'Session', cell: ({ start }) => moment(start) },
  { heading: 'Status', cell: (solution) => <SolutionBadge solution={solution} /> },
  ...AXES.map(({ component, label }): Column<SolutionView> => ({
    heading: `${label}, mm`,
    kind: 'number',
    cell: (solution) =>
      solution.status !== 'rejected' && (
        <>
          {signed(levelled(solution, component, level))}{' '}
          <span class="muted">± {decimal(solution[`sigma_${component}_mm`])}</span>
        </>
      ),
  })),
  { heading: 'Note', kind: 'prose', cell: ({ note }) => note },
  {
    heading: 'Actions',
    kind: 'buttons',
    cell: (solution) => (
      <DialogButton
        label="Provenance"
        look="link"
        title={`${solution.station}, ${moment(solution.start)}`}
        wide
      >
        {() => <Revisions solution={solution} />}
      </DialogButton>
    ),
  },
];

/** The last solutions of the period on the charts: their figures, for those who cannot point at them. */
export function SolutionsCard({
  path,
  latest,
  analysis,
}: {
  analysis?: AnalysisView;
  path: string;
  latest: SolutionView;
}): VNode {
  const sessionS = sessionSeconds(useNetwork().network.session);
  const [zoom] = useZoom(sessionS);
  const end = Math.min(zoom?.end ?? Infinity, gpsTime(latest.end));
  const span: TimeSpan = { start: end - SESSIONS_LISTED * sessionS, end };
  const query = useList<SolutionView>(
    withQuery(`${path}/series`, { mode: latest.mode, ...spanQuery(span) }),
    { keepPrevious: true },
  );
  return (
    <Card
      title="Solutions"
      about={`${MODE_LABELS[latest.mode]}, in the last ${SESSIONS_LISTED} sessions of the period shown${isLevelled(analysis) ? `. ${LEVELLED_NOTE}` : ''}`}
    >
      <Loaded query={query} empty={<p class="empty">None.</p>}>
        {(rows) => (
          <DataTable
            label="Solutions"
            rows={rows.toReversed()}
            columns={columnsWith(levelling(analysis))}
            keyOf={({ start }) => start}
          />
        )}
      </Loaded>
    </Card>
  );
}
