import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AnalysisView, EpochView, MovementView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import {
  AXES,
  describeSessionMovement,
  describeStep,
  MODE_LABELS,
  moment,
  period,
} from '@groundshift/presentation';
import { DownloadButton } from '../controls/buttons';
import { Segments, Select } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { gpsTime, sessionSeconds, siteOffsetS, zoneNote } from '../time';
import { EpochChart } from './epoch-chart';
import { spanQuery } from './view-span';

/** Epochs are shown for so long before and after a movement. */
const MARGIN_S = 3 * HOUR_S;
const MOST_CHOICES = 30;
const AVERAGES = [
  ['', 'Each epoch'],
  ['15m', '15 min'],
  ['1h', '1 h'],
] as const;
const AVERAGE_S = { '': 0, '15m': 900, '1h': HOUR_S };

interface Choice {
  label: string;
  span: TimeSpan;
}

const around = (start: GpsTime, end: GpsTime): TimeSpan => ({
  start: Math.floor((start - MARGIN_S) / HOUR_S) * HOUR_S,
  end: Math.ceil((end + MARGIN_S) / HOUR_S) * HOUR_S,
});

/** The movements and steps, newest first, and then the last day of data. */
function choicesOf(movements: MovementView[], analysis: AnalysisView, sessionS: number): Choice[] {
  const within = movements.map((one) => ({
    label: describeSessionMovement(one),
    span: around(gpsTime(one.time), gpsTime(one.end)),
  }));
  const between = analysis.steps
    .filter(({ source, reversed }) => source === 'detected' && !reversed)
    .map((step) => ({ step, time: gpsTime(step.time) }))
    .filter(
      ({ time }) =>
        !movements.some(
          (one) => Math.abs(gpsTime(one.time) - time - sessionS / 2) < 1.5 * sessionS,
        ),
    )
    .map(({ step, time }) => ({
      label: `${describeStep(step)} on ${moment(step.time)}`,
      span: around(time, time),
    }));
  const end = gpsTime(analysis.last ?? '') + sessionS / 2;
  const events = [...within, ...between].sort((a, b) => b.span.start - a.span.start);
  return [
    ...events.slice(0, MOST_CHOICES),
    { label: 'The last day', span: { start: end - DAY_S, end } },
  ];
}

function census(epochs: EpochView[]): string {
  const modes = [...new Set(epochs.map(({ mode }) => MODE_LABELS[mode]))].join(' and ');
  const fixed = epochs.filter(({ status }) => status === 'fixed').length;
  return `${counted(epochs.length, 'position')}, ${fixed.toLocaleString('en')} fixed (${modes})`;
}

interface EpochCardProps {
  /** Of a monitor or a pair. */
  path: string;
  /** As in the column `station`. */
  name: string;
  analysis: AnalysisView;
}

/** The positions by epoch around a movement, or of the last day. */
export function EpochCard({ path, name, analysis }: EpochCardProps): VNode {
  const { network, path: below } = useNetwork();
  const movements = useList<MovementView>(withQuery(below('movements'), { station: name }));
  const choices = choicesOf(movements.data ?? [], analysis, sessionSeconds(network.session));
  const [label, setLabel] = useState<string>();
  const [zoom, onZoom] = useState<TimeSpan>();
  const [pointed, onPoint] = useState<GpsTime>();
  const [average, setAverage] = useState<keyof typeof AVERAGE_S>('');
  const chosen = choices.find((choice) => choice.label === label) ?? choices[0];
  const address = withQuery(`${path}/epochs`, { ...spanQuery(chosen.span), average });
  const query = useList<EpochView>(withQuery(address, { limit: 10_000 }), {
    enabled: !movements.isPending,
  });
  const marks = (movements.data ?? []).map(({ time }) => gpsTime(time));
  const span = zoom ?? chosen.span;
  const actions = (
    <>
      <Segments label="Average" options={AVERAGES} value={average} onChange={setAverage} />
      <DownloadButton
        label="Download epochs"
        path={withQuery(address, { format: 'csv' })}
        fileName={`${name}-epochs.csv`}
      />
    </>
  );
  const about = [
    period({
      start: chosen.span.start + siteOffsetS(chosen.span.start),
      end: chosen.span.end + siteOffsetS(chosen.span.end),
    }),
    zoneNote(),
    'from the origin',
    query.data?.length && census(query.data),
  ]
    .filter(Boolean)
    .join(' · ');
  return (
    <Card title="By epoch" about={about} actions={actions}>
      {choices.length > 1 && (
        <Select
          label="Around, in GPS time"
          options={choices.map((choice) => [choice.label, choice.label] as const)}
          value={chosen.label}
          onChange={(next) => {
            setLabel(next);
            onZoom(undefined);
          }}
        />
      )}
      <Loaded query={query} empty={<Empty title="No epoch of this period has a position" />}>
        {(epochs) => (
          <>
            {AXES.map((axis) => (
              <EpochChart
                {...axis}
                {...{ epochs, marks, span, pointed, onPoint, onZoom }}
                shiftS={AVERAGE_S[average] / 2}
              />
            ))}
            <p class="legend">
              <span>Grey: float</span>
              <span>Dashed: the start of a movement</span>
              <span>Drag to zoom, double-click to see all</span>
            </p>
          </>
        )}
      </Loaded>
    </Card>
  );
}
