import { greatest, max, median, sum } from 'd3-array';
import type { VNode } from 'preact';
import type { Alarm } from '@groundshift/alarms';
import { counted } from '@groundshift/diagnostics';
import { ABSENT, judgeNetworkMotion, percent, rate } from '@groundshift/presentation';
import {
  improvement,
  type MotionState,
  summariseMotion,
  unseenSpeed,
  urgencyOf,
} from '@groundshift/time-series';
import type { ReportData, ReportStation } from '../report-data';
import { fixCount } from '../station-solutions';
import { statesOf } from '../station-states';

interface Tile {
  label: string;
  value: string;
  detail: string;
  tone?: 'critical' | 'warning';
}

function alarmTile(alarms: Alarm[] | undefined): Tile {
  const label = 'Alarms';
  if (!alarms) return { label, value: ABSENT, detail: 'No rules were evaluated' };
  const active = alarms.filter(({ state }) => state !== 'cleared');
  const critical = active.filter(({ level }) => level === 'critical').length;
  const cleared = `${alarms.length - active.length} cleared`;
  if (active.length === 0) return { label, value: 'None active', detail: cleared };
  return {
    label,
    value: `${active.length} active`,
    detail: `${critical} critical, ${cleared}`,
    tone: critical > 0 ? 'critical' : 'warning',
  };
}

function movementTile(data: ReportData): Tile {
  const states = statesOf(data);
  const stations = data.stations.map(({ id, role, analysis }) => ({
    station: id,
    motion: summariseMotion(analysis),
    isUnjudged: role === 'monitor' && Boolean(states.get(id)?.unjudged),
  }));
  const inState = (state: MotionState): typeof stations =>
    stations.filter(({ station }) => states.get(station)?.state === state);
  const [moving, awaiting, still] = [
    inState('moving'),
    inState('awaiting-confirmation'),
    inState('still'),
  ];
  const unseen = max(still, ({ motion }) => unseenSpeed(motion));
  const verdict = judgeNetworkMotion({
    moving: moving.length,
    awaiting_confirmation: awaiting.length,
    unjudged: stations.filter(({ isUnjudged }) => isUnjudged).length,
    judged: still.length,
    foremost:
      greatest(moving.length > 0 ? moving : awaiting, ({ motion }) => urgencyOf(motion)) ?? null,
  });
  const { tone, value, detail } = verdict;
  const limit =
    tone === 'good' && unseen !== undefined ? `; up to ${rate(unseen)} could go unseen` : '';
  return {
    label: 'Movement',
    value,
    detail: detail + limit,
    tone: tone === 'warning' ? tone : undefined,
  };
}

function fixTile(monitors: ReportStation[]): Tile {
  const series = monitors.map(fixCount);
  const solved = sum(series, ({ solutions }) => solutions);
  const fixed = sum(series, (count) => count.fixed);
  const silent = series.filter(({ solutions }) => solutions === 0).length;
  const without = silent > 0 ? `; ${counted(silent, 'monitor')} without any` : '';
  return {
    label: 'Fixed solutions',
    value: percent(fixed / solved),
    detail: `${fixed.toLocaleString('en')} of ${counted(solved, 'monitor session')}${without}`,
  };
}

function gainTile(monitors: ReportStation[]): Tile {
  const gains = monitors.flatMap(
    ({ wrmsMm }) => improvement(wrmsMm.direct, wrmsMm.corrected) ?? [],
  );
  return {
    label: 'Gain from correction',
    value: percent(median(gains)),
    detail:
      gains.length === 0
        ? 'Needs three corrected sessions in a week'
        : `Less 3D scatter, median of ${counted(gains.length, 'monitor')}`,
  };
}

export function Summary({ data }: { data: ReportData }): VNode {
  const monitors = data.stations.filter(({ role }) => role === 'monitor');
  const tiles = [alarmTile(data.alarms), movementTile(data), fixTile(monitors), gainTile(monitors)];
  return (
    <dl class="tiles">
      {tiles.map(({ label, value, detail, tone }) => (
        <div class={tone}>
          <dt>{label}</dt>
          <dd class="value">{value}</dd>
          <dd>{detail}</dd>
        </div>
      ))}
    </dl>
  );
}
