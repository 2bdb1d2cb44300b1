import { counted } from '@groundshift/diagnostics';
import { describeMotion, recentRateOf } from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import {
  type Analysis,
  type ByComponent,
  COMPONENTS,
  hasRateChanged,
  hasVelocity,
  type LoadModel,
  type Step,
  summariseMotion,
} from '@groundshift/time-series';

type StationAnalysis = Analysis & { station: string; mode: Mode | null; load_model?: LoadModel };

const LABEL_WIDTH = 40;
const COLUMN_WIDTH = 18;
const METHOD_NAMES = { midas: 'MIDAS', 'robust-trend': 'robust trend' };

function row(label: string, cells: readonly string[]): string {
  return `  ${label.padEnd(LABEL_WIDTH)}${cells.map((cell) => ` ${cell}`.padStart(COLUMN_WIDTH)).join('')}`;
}

/** Nothing for a figure that could not be found. */
function figures(label: string, value?: ByComponent | null, sigma?: ByComponent | null): string[] {
  if (!value) return [];
  const cells = COMPONENTS.map(
    (c) => value[c].toFixed(2) + (sigma ? ` ± ${sigma[c].toFixed(2)}` : ''),
  );
  return [row(label, cells)];
}

function stepRows({ date, source, reversed, confirmed, size_mm, uncertainty_mm }: Step): string[] {
  const found = reversed ? 'reversed' : confirmed ? 'detected' : 'unconfirmed';
  const label = `Step ${date}, ${source === 'detected' ? found : 'known'} (mm)`;
  return size_mm
    ? figures(label, size_mm, uncertainty_mm)
    : [`  ${label}: it lacks solutions on one side`];
}

function rateRows({ rate_change: change }: Analysis): string[] {
  if (!change) return [];
  return [
    ...figures(`Rate before ${change.date} (mm/yr)`, change.before_mm_per_year),
    ...figures(`Rate since ${change.date} (mm/yr)`, change.after_mm_per_year),
  ];
}

function recentRows(analysis: Analysis): string[] {
  const recent = recentRateOf(analysis);
  if (!recent) return [];
  const { since, unit, value, sigma } = recent;
  return figures(`Recent rate, from ${since.slice(0, 10)} (${unit})`, value, sigma);
}

function velocityRows(analysis: Analysis): string[] {
  const { method } = analysis;
  if (!method || !hasVelocity(analysis)) return [];
  const label = `Velocity, ${METHOD_NAMES[method]} (mm/yr)`;
  const fitted = method === 'midas' ? analysis.fitted_velocity_mm_per_year : null;
  return [
    ...figures(label, analysis.velocity_mm_per_year, analysis.uncertainty_mm_per_year),
    ...figures('Velocity, fitted with steps (mm/yr)', fitted),
  ];
}

function loadRows(model?: LoadModel): string[] {
  if (!model) return [];
  const shortened = (name: string): string => (name.length > 24 ? `…${name.slice(-23)}` : name);
  return [
    ...model.responses.flatMap(({ load, range_mm }) =>
      figures(`Range by ${shortened(load)} (mm)`, range_mm),
    ),
    ...figures(
      'Unexplained in the last 14 days (mm)',
      model.residual_mm,
      model.residual_uncertainty_mm,
    ),
  ];
}

export function describeAnalysis(analysis: StationAnalysis): string {
  const { station, mode, solutions, first, last, seasonal, outliers } = analysis;
  const span = first && last ? ` from ${first.slice(0, 10)} to ${last.slice(0, 10)}` : '';
  const motion = summariseMotion(analysis);
  const verdict = describeMotion(motion);
  const [recent, whole] = [recentRows(analysis), velocityRows(analysis)];
  const rows = [
    ...figures('Displacement (mm)', analysis.displacement_mm, analysis.displacement_uncertainty_mm),
    ...(hasRateChanged(motion) ? [...recent, ...whole] : [...whole, ...recent]),
    ...rateRows(analysis),
    ...figures(
      'Annual amplitude (mm)',
      seasonal?.annual.amplitude_mm,
      seasonal?.annual.uncertainty_mm,
    ),
    ...figures(
      'Semi-annual amplitude (mm)',
      seasonal?.semiannual.amplitude_mm,
      seasonal?.semiannual.uncertainty_mm,
    ),
    ...figures('Scatter (mm)', analysis.scatter_mm),
    ...analysis.steps.flatMap(stepRows),
    ...loadRows(analysis.load_model),
  ];
  return [
    `${station}: ${counted(solutions, mode ? `${mode} solution` : 'solution')}${span}, ${outliers.length} flagged as outlying`,
    `  ${verdict[0].toUpperCase()}${verdict.slice(1)}.`,
    ...(rows.length > 0 ? [row('', COMPONENTS), ...rows] : []),
    ...[...analysis.notes, ...(analysis.load_model?.notes ?? [])].map((note) => `  Note: ${note}`),
  ].join('\n');
}
