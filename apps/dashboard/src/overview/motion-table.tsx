import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import { ABSENT, AXES, Estimate, moment, signed } from '@groundshift/presentation';
import {
  significantVelocity,
  SIGNIFICANT_SIGMAS,
  speedOf,
  hasMoved,
} from '@groundshift/time-series';
import { DataTable, NATURAL_ORDER, type Column } from '../controls/data-table';
import { Card } from '../controls/page';
import { StationLink, useNetwork } from '../shell/network-context';
import { SolutionBadge } from '../stations/solution-badge';

const OFFSET_COLUMNS = AXES.map(({ component, label }): Column<StationView> => ({
  heading: `${label}, mm`,
  kind: 'number',
  cell: ({ latest }) => signed(latest?.[`${component}_mm`]),
  sortBy: ({ latest }) => latest?.[`${component}_mm`],
}));

const VELOCITY_COLUMNS = AXES.map(({ component, label }): Column<StationView> => ({
  heading: `${label}, mm/yr`,
  kind: 'number',
  cell: ({ velocity }) => (
    <Estimate
      value={velocity?.velocity_mm_per_year[component]}
      sigma={velocity?.uncertainty_mm_per_year[component]}
    />
  ),
  sortBy: ({ velocity }) => velocity?.velocity_mm_per_year[component],
}));

function columnsFor(lastSession: string | null): Column<StationView>[] {
  return [
    {
      heading: 'Station',
      cell: ({ id, role }) => (
        <>
          <StationLink id={id} /> {role === 'reference' && <span class="note">reference</span>}
        </>
      ),
      sortBy: ({ id }) => id,
    },
    {
      heading: 'Latest solution',
      cell: ({ latest }) =>
        latest ? (
          <>
            <SolutionBadge solution={latest} />{' '}
            <span class="muted">
              {latest.start === lastSession ? latest.mode : moment(latest.start)}
            </span>
          </>
        ) : (
          ABSENT
        ),
      sortBy: ({ latest }) => latest && latest.start + latest.status,
    },
    ...OFFSET_COLUMNS,
    ...VELOCITY_COLUMNS,
  ];
}

function byMotion(a: StationView, b: StationView): number {
  const speed = ({ velocity }: StationView): number => speedOf(significantVelocity(velocity));
  return (
    speed(b) - speed(a) ||
    Number(hasMoved(b.velocity)) - Number(hasMoved(a.velocity)) ||
    a.role.localeCompare(b.role) ||
    NATURAL_ORDER.compare(a.id, b.id)
  );
}

export function MotionTable({ stations }: { stations: StationView[] }): VNode {
  return (
    <Card
      title="Stations"
      about={`The latest offset from each station’s origin, and its velocity, fastest first. Bold values exceed ${SIGNIFICANT_SIGMAS} sigmas.`}
    >
      <DataTable
        label="Stations"
        rows={stations.toSorted(byMotion)}
        columns={columnsFor(useNetwork().network.last_session)}
        keyOf={({ id }) => id}
        textOf={({ id, role, latest }) => `${id} ${role} ${latest?.status ?? ''}`}
      />
    </Card>
  );
}
