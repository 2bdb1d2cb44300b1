import type { UseQueryResult } from '@tanstack/preact-query';
import { createContext, type VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { AnalysisView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { DAY_S, YEAR_S } from '@groundshift/geodesy';
import {
  Estimate,
  METHOD_LABELS,
  MODE_LABELS,
  moment,
  recentRateOf,
  STEP_SOURCE_LABELS,
  Table,
  type EstimateProps,
} from '@groundshift/presentation';
import {
  type Axis,
  byComponent,
  hasRateChanged,
  hasVelocity,
  SIGNIFICANT_SIGMAS,
  summariseMotion,
} from '@groundshift/time-series';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { partsOf } from './axes';

const FIRST_STEPS = 4;

/** The columns of the table. */
const Parts = createContext(partsOf());

function Row({
  name,
  detail,
  ...estimate
}: EstimateProps & { name: string; detail?: string }): VNode {
  return (
    <tr>
      <th scope="row" class="prose">
        {name} <small>{detail}</small>
      </th>
      {useContext(Parts).map((part) => {
        const { value, sigma } = estimate;
        const own = value && part.of({ value, sigma: sigma ?? value });
        return (
          <td class="number">
            <Estimate value={own?.value} sigma={sigma ? own?.sigma : undefined} />
          </td>
        );
      })}
    </tr>
  );
}

/** An amplitude has no direction, so it is the cycle's two waves that are turned to the columns' axes. */
function CycleRow(props: {
  name: string;
  cycle: NonNullable<AnalysisView['seasonal']>['annual'];
  periodS: number;
}): VNode {
  const { amplitude_mm, uncertainty_mm: sigma, peak_day } = props.cycle;
  const waves = [Math.cos, Math.sin].map((wave) =>
    byComponent((c) => amplitude_mm[c] * wave((2 * Math.PI * peak_day[c] * DAY_S) / props.periodS)),
  );
  return (
    <tr>
      <th scope="row" class="prose">
        {props.name}
      </th>
      {useContext(Parts).map((part) => {
        const [cosine, sine] = waves.map((value) => part.of({ value, sigma }));
        return (
          <td class="number">
            <Estimate value={Math.hypot(cosine.value, sine.value)} sigma={cosine.sigma} />
          </td>
        );
      })}
    </tr>
  );
}

function Estimates({ analysis }: { analysis: AnalysisView }): VNode {
  const { method, steps, seasonal, rate_change: change, outliers, notes } = analysis;
  const { awaiting_confirmation: departure } = analysis;
  const parts = useContext(Parts);
  const [showsAll, setShowsAll] = useState(false);
  const recent = recentRateOf(analysis);
  const leads = hasRateChanged(summariseMotion(analysis));
  const recentRow = recent && (
    <Row
      name={`Recent rate, ${recent.unit}`}
      detail={`From ${moment(recent.since)}`}
      value={recent.value}
      sigma={recent.sigma}
    />
  );
  if (!method && steps.length === 0 && !analysis.displacement_mm)
    return <Empty title="Too few solutions for a velocity">{notes.join(' ')}</Empty>;
  return (
    <>
      <Table
        label="Estimates of motion"
        columns={['Quantity', ...parts.map(({ key }) => `#${key[0].toUpperCase()}${key.slice(1)}`)]}
      >
        <Row
          name="Displacement, mm"
          detail="From the first solutions"
          value={analysis.displacement_mm}
          sigma={analysis.displacement_uncertainty_mm}
        />
        {departure && !steps.some(({ time }) => time === departure.time) && (
          <Row
            name={`Departure on ${moment(departure.time)}, mm`}
            detail="Awaiting confirmation"
            value={departure.size_mm}
            sigma={departure.uncertainty_mm}
          />
        )}
        {leads && recentRow}
        {method && hasVelocity(analysis) && (
          <Row
            name="Velocity, mm/yr"
            detail={`${METHOD_LABELS[method]}, over the whole series`}
            value={analysis.velocity_mm_per_year}
            sigma={analysis.uncertainty_mm_per_year}
          />
        )}
        {!leads && hasVelocity(analysis) && recentRow}
        {change && !analysis.accelerating && (
          <>
            <Row
              name="Rate before, mm/yr"
              detail={`Until ${change.date}`}
              value={change.before_mm_per_year}
            />
            <Row
              name="Rate after, mm/yr"
              detail="± is that of the change"
              value={change.after_mm_per_year}
              sigma={change.uncertainty_mm_per_year}
            />
          </>
        )}
        {steps
          .toReversed()
          .slice(0, showsAll ? undefined : FIRST_STEPS)
          .map(({ time, source, note, size_mm, uncertainty_mm }) => (
            <Row
              name={`Step on ${moment(time)}, mm`}
              detail={[STEP_SOURCE_LABELS[source], note].filter(Boolean).join(': ')}
              value={size_mm}
              sigma={uncertainty_mm}
            />
          ))}
        {seasonal && (
          <>
            <CycleRow name="Annual amplitude, mm" cycle={seasonal.annual} periodS={YEAR_S} />
            <CycleRow
              name="Semi-annual amplitude, mm"
              cycle={seasonal.semiannual}
              periodS={YEAR_S / 2}
            />
          </>
        )}
      </Table>
      {!showsAll && steps.length > FIRST_STEPS && (
        <button class="link" onClick={() => setShowsAll(true)}>
          Show all {steps.length} steps
        </button>
      )}
      <p class="note">
        From {counted(analysis.solutions, 'solution')} ({MODE_LABELS[analysis.mode]}) with{' '}
        {counted(outliers.length, 'outlier')}. ± is one sigma; bold values exceed{' '}
        {SIGNIFICANT_SIGMAS} sigmas. {notes.join(' ')}
      </p>
    </>
  );
}

export function MotionCard({
  query,
  axis,
}: {
  query: UseQueryResult<AnalysisView>;
  axis?: Axis | null;
}): VNode {
  return (
    <Card title="Motion">
      <Loaded query={query}>
        {(analysis) => (
          <Parts.Provider value={partsOf(axis)}>
            <Estimates analysis={analysis} />
          </Parts.Provider>
        )}
      </Loaded>
    </Card>
  );
}
