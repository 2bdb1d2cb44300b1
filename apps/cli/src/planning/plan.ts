import { InputError, type Warning } from '@groundshift/diagnostics';
import { planNetwork } from '@groundshift/mixed-mode';
import {
  DEFAULT_SOLVER_SETTINGS,
  type SolverSettings,
  type Interpolation,
} from '@groundshift/solutions';
import type { Station, StationRole } from '@groundshift/stations';
import { ExitStatus, reportWarnings } from '../exit-status';
import { readTableFile } from '../files/station-table';
import { textTable } from '../text-table';

export interface PlanOptions extends Partial<Pick<SolverSettings, 'references' | 'interpolation'>> {
  stations: string;
  json?: boolean;
}

const LEGEND =
  "Σα² leaves out the master, as the paper does. The noise factor is the corrected phase's noise in\n" +
  "units of one receiver's: about 1.2 in the middle of a network, against 1.41 for a plain baseline.";

function checkRoles(stations: Station[], { stations: file, references = [] }: PlanOptions): void {
  const known = stations.filter(({ role }) => role === 'reference').map(({ id }) => id);
  const unknown = references.find(
    (id) => !known.some((own) => own.toUpperCase() === id.toUpperCase()),
  );
  if (unknown !== undefined) {
    const reason = `${unknown} is not a reference of the table, whose references are: ${known.join(', ')}`;
    throw new InputError('unknown-reference', reason, { file });
  }
  if (!stations.some(({ role, position }) => role === 'monitor' && position)) {
    const reason =
      'the table has no monitor with a position. Give each a role and a rough position';
    throw new InputError('no-monitors', reason, { file });
  }
}

function unplacedWarning({ id }: Station): Warning {
  const message = `${id} has no position in the table, so it is left out; one from a map is good enough`;
  return { code: 'no-position', station: id, message, leftOut: true };
}

function planText(interpolations: Record<string, Interpolation>): string {
  const rows = Object.entries(interpolations).map(([id, one]) => [
    id,
    one.inside ? 'inside' : 'outside',
    Object.entries(one.weights)
      .map(([reference, weight]) => `${reference} ${weight.toFixed(4)}`)
      .join('  '),
    one.alphaSquares.toFixed(2),
    one.noiseFactor.toFixed(2),
  ]);
  const head = ['Monitor', 'Lies', 'Weights α, master first', 'Σα²', 'Noise factor'];
  return rows.length > 0
    ? `${textTable(head, rows, 3)}\n${LEGEND}`
    : 'No monitor can be corrected.';
}

function planJson(
  stations: Station[],
  planned: Map<string, Interpolation>,
  warnings: Warning[],
): string {
  const summary = {
    stations: stations.map(({ id, role }) => ({
      id,
      role,
      weights: planned.get(id)?.weights ?? null,
      alpha_squares: planned.get(id)?.alphaSquares ?? null,
      noise_factor: planned.get(id)?.noiseFactor ?? null,
      inside: planned.get(id)?.inside ?? null,
    })),
    warnings: warnings.map(({ code, message, station, file }) => ({
      code,
      message,
      station,
      file,
    })),
  };
  return JSON.stringify(summary, null, 2);
}

/** Returns the exit status. */
export function plan(options: PlanOptions): number {
  const { stations: file, references, interpolation = 'all' } = options;
  const { stations, warnings: ofTable } = readTableFile(file);
  checkRoles(stations, options);
  const sites = (wanted: StationRole): Parameters<typeof planNetwork>[0] =>
    stations.flatMap(({ id, role, position }) =>
      role === wanted && position ? { id, marker: position } : [],
    );
  const monitors = sites('monitor');
  const settings = { ...DEFAULT_SOLVER_SETTINGS, references, interpolation };
  const { interpolations, warnings: ofLayout } = planNetwork(
    sites('reference'),
    monitors,
    settings,
  );
  const planned = new Map(Object.entries(interpolations));
  const unplaced = stations.filter(({ position }) => !position).map(unplacedWarning);
  const warnings = [...ofTable, ...unplaced, ...ofLayout];

  const status = reportWarnings(warnings);
  console.log(options.json ? planJson(stations, planned, warnings) : planText(interpolations));
  return planned.size === monitors.length ? status : ExitStatus.incomplete;
}
