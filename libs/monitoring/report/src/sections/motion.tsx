import type { VNode } from 'preact';
import {
  COMPONENT_COLUMNS,
  describeForecast,
  recentRateOf,
  EstimateCells,
  Table,
  AXES,
  METHOD_LABELS,
  moment,
  signed,
  STEP_SOURCE_LABELS,
} from '@groundshift/presentation';
import {
  hasRateChanged,
  hasVelocity,
  SIGNIFICANT_SIGMAS,
  summariseMotion,
} from '@groundshift/time-series';
import type { ReportStation } from '../report-data';

function velocityRows({ id, role, analysis }: ReportStation): VNode[] {
  if (!analysis?.method || !hasVelocity(analysis)) return [];
  return [
    <tr>
      <th scope="row">
        {id} {role === 'reference' && <span class="note">reference</span>}
      </th>

      <EstimateCells
        value={analysis.velocity_mm_per_year}
        sigma={analysis.uncertainty_mm_per_year}
      />
      <td>{METHOD_LABELS[analysis.method]}</td>
      <td>
        {analysis.solutions} {analysis.mode}
      </td>
    </tr>,
  ];
}

/** Only of a station whose velocity over the whole span is not its present one. */
function recentRateRows({ id, analysis }: ReportStation): VNode[] {
  const recent = analysis && hasRateChanged(summariseMotion(analysis)) && recentRateOf(analysis);
  if (!recent) return [];
  const { accelerating, failure_forecast: forecast } = analysis;
  return [
    <tr>
      <th scope="row">{id}</th>
      <td>{moment(recent.since)}</td>
      <EstimateCells {...recent} />
      <td class="prose">
        {recent.unit}
        {accelerating && <strong>, speeding up</strong>}
        {forecast && `; ${describeForecast(forecast)}`}
      </td>
    </tr>,
  ];
}

function departureRows({ id, analysis }: ReportStation): VNode[] {
  const departure = analysis?.awaiting_confirmation;
  if (!departure || analysis.steps.some(({ time }) => time === departure.time)) return [];
  return [
    <tr>
      <th scope="row">{id}</th>
      <td>{moment(departure.time)}</td>
      <EstimateCells value={departure.size_mm} sigma={departure.uncertainty_mm} />
      <td class="prose">Awaiting confirmation</td>
    </tr>,
  ];
}

function stepRows({ id, analysis }: ReportStation): VNode[] {
  return (analysis?.steps ?? []).map((step) => (
    <tr>
      <th scope="row">{id}</th>
      <td>{moment(step.time)}</td>
      <EstimateCells value={step.size_mm} sigma={step.uncertainty_mm} />
      <td class="prose">
        {STEP_SOURCE_LABELS[step.source]} <span class="muted">{step.note}</span>
      </td>
    </tr>
  ));
}

function rateChangeRows({ id, analysis }: ReportStation): VNode[] {
  const change = analysis?.rate_change;
  if (!change) return [];
  return [
    <tr>
      <th scope="row">{id}</th>
      <td>{change.date}</td>
      {AXES.map(({ component }) => (
        <td class="number">
          {signed(change.before_mm_per_year[component])} →{' '}
          {signed(change.after_mm_per_year[component])}
        </td>
      ))}
    </tr>,
  ];
}

export function Motion({ stations }: { stations: ReportStation[] }): VNode {
  const velocities = stations.flatMap(velocityRows);
  const steps = stations.flatMap((station) => [...stepRows(station), ...departureRows(station)]);
  const recentRates = stations.flatMap(recentRateRows);
  const rateChanges = stations.flatMap(rateChangeRows);
  if (velocities.length + steps.length + recentRates.length === 0) {
    return <p class="empty">A velocity needs three sessions and two days of data.</p>;
  }
  return (
    <>
      {recentRates.length > 0 && (
        <>
          <h3>Present rates, where the rate has changed</h3>
          <Table
            label="Present rates"
            columns={['Station', 'From', ...COMPONENT_COLUMNS, 'Unit and outlook']}
          >
            {recentRates}
          </Table>
        </>
      )}
      <h3>Velocities over the whole period, mm/yr</h3>
      <Table label="Velocities" columns={['Station', ...COMPONENT_COLUMNS, 'Method', 'Solutions']}>
        {velocities}
      </Table>
      <p class="note">
        ± is one sigma; bold values exceed {SIGNIFICANT_SIGMAS} sigmas. Over less than a year, a
        velocity cannot be told from seasonal movement.
      </p>
      <h3>Steps, mm</h3>
      {steps.length === 0 ? (
        <p class="empty">No step is known or was detected.</p>
      ) : (
        <Table label="Steps" columns={['Station', 'Time', ...COMPONENT_COLUMNS, 'Source']}>
          {steps}
        </Table>
      )}
      {rateChanges.length > 0 && (
        <>
          <h3>Changes of rate, mm/yr</h3>
          <Table label="Changes of rate" columns={['Station', 'Date', ...COMPONENT_COLUMNS]}>
            {rateChanges}
          </Table>
        </>
      )}
    </>
  );
}
