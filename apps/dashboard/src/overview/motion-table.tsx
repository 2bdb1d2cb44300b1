import type { VNode } from 'preact';
import { ALARM_LEVELS } from '@groundshift/alarms';
import type { StationView } from '@groundshift/contracts';
import {
  ABSENT,
  AXES,
  describeMovement,
  Estimate,
  mappedMovement,
  moment,
} from '@groundshift/presentation';
import { MOTION_STATES, SIGNIFICANT_SIGMAS, speedOf, urgencyOf } from '@groundshift/time-series';
import { DataTable, NATURAL_ORDER, type Column } from '../controls/data-table';
import { Card } from '../controls/page';
import { partsOf } from '../series/axes';
import { StationLink, useNetwork } from '../shell/network-context';
import { SolutionBadge } from '../stations/solution-badge';
import { StateBadge } from '../stations/state-badge';

const DISPLACEMENT_COLUMNS = AXES.map(({ component, label }): Column<StationView> => ({
  heading: `${label}, mm`,
  kind: 'number',
  cell: ({ motion }) => (
    <Estimate
      value={motion?.displacement_mm?.[component]}
      sigma={motion?.displacement_uncertainty_mm?.[component]}
    />
  ),
  sortBy: ({ motion }) => motion?.displacement_mm?.[component],
}));

function alongOf({ axis, motion }: StationView): { value: number; sigma: number } | undefined {
  const { displacement_mm: value, displacement_uncertainty_mm: sigma } = motion ?? {};
  return axis && value && sigma ? partsOf(axis)[0].of({ value, sigma }) : undefined;
}

const ALONG_COLUMN: Column<StationView> = {
  heading: 'Along its axis, mm',
  kind: 'number',
  cell: (station) => (
    <>
      <Estimate {...alongOf(station)} /> <small>{station.axis?.name}</small>
    </>
  ),
  sortBy: (station) => alongOf(station)?.value,
};

const RATE_COLUMN: Column<StationView> = {
  heading: 'Present rate',
  kind: 'prose',
  cell: ({ motion, state }) => {
    const rate = mappedMovement('velocity', motion, state);
    if (!rate) return ABSENT;
    return (
      <>
        {speedOf(rate) > 0 ? describeMovement(rate) : <span class="muted">not significant</span>}
        {motion?.accelerating && <strong>, speeding up</strong>}
      </>
    );
  },
  sortBy: ({ motion, state }) => speedOf(mappedMovement('velocity', motion, state)),
};

function columnsFor(lastSession: string | null, hasAxes: boolean): Column<StationView>[] {
  return [
    {
      heading: 'Station',
      cell: ({ id, role, group, description }) => (
        <>
          <StationLink id={id} /> {role === 'reference' && <span class="note">reference</span>}{' '}
          {(group ?? description) && (
            <small>{[group, description].filter(Boolean).join(': ')}</small>
          )}
        </>
      ),
      sortBy: ({ id }) => id,
    },
    {
      heading: 'State',
      cell: (station) => <StateBadge station={station} />,
      sortBy: ({ state }) => MOTION_STATES.indexOf(state),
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
    ...DISPLACEMENT_COLUMNS,
    ...(hasAxes ? [ALONG_COLUMN] : []),
    RATE_COLUMN,
  ];
}

function byMotion(a: StationView, b: StationView): number {
  const rank = ({ alarm_level }: StationView): number =>
    alarm_level ? ALARM_LEVELS.indexOf(alarm_level) : -1;
  return (
    MOTION_STATES.indexOf(a.state) - MOTION_STATES.indexOf(b.state) ||
    rank(b) - rank(a) ||
    (a.state === 'moving' ? urgencyOf(b.motion) - urgencyOf(a.motion) : 0) ||
    a.role.localeCompare(b.role) ||
    NATURAL_ORDER.compare(a.id, b.id)
  );
}

export function MotionTable({ stations }: { stations: StationView[] }): VNode {
  return (
    <Card
      title="Stations"
      about={`How far each station is from its first solutions, the most urgent first. Bold values exceed ${SIGNIFICANT_SIGMAS} sigmas.`}
    >
      <DataTable
        label="Stations"
        rows={stations.toSorted(byMotion)}
        columns={columnsFor(
          useNetwork().network.last_session,
          stations.some(({ axis }) => axis),
        )}
        keyOf={({ id }) => id}
        textOf={({ id, role, latest, group, description }) =>
          `${id} ${role} ${group ?? ''} ${description} ${latest?.status ?? ''}`
        }
      />
    </Card>
  );
}
