import { groups } from 'd3-array';
import type { StationStatistics, SummaryView } from '@groundshift/contracts';
import { listed, type Warning } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import { MODES } from '@groundshift/solutions';
import type { ReportSolution, ReportStation } from '@groundshift/report';
import type { StoredWarning } from '@groundshift/store';
import { COMPONENTS } from '@groundshift/time-series';
import { textTable } from '../text-table';

/** The rest of a kind is in summary.json. */
const MOST_WARNINGS_OF_A_KIND = 5;
/** True of nearly every folder, and of no consequence. */
const UNREMARKABLE = new Set([
  'unused-file',
  'unused-records',
  'skipped-bytes',
  'cut-frame',
  'cut-epoch',
]);

function minuteOf(time: GpsTime): string {
  return formatGpsTime(time).slice(0, 16).replace('T', ' ');
}

function fixedCount(solutions: ReportSolution[]): string {
  return `${solutions.filter(({ status }) => status === 'fixed').length}/${solutions.length}`;
}

function repeatabilityRows(station: StationStatistics, solutions: ReportSolution[]): string[][] {
  const { id, wrms_mm, improvement, alpha_squares, inside } = station;
  return MODES.filter((mode) => wrms_mm[mode]).map((mode, row) => {
    const corrected = mode === 'corrected';
    const ofMode = solutions.filter((solution) => solution.mode === mode);
    return [
      row === 0 ? id : '',
      mode,
      corrected && inside !== null ? (inside ? 'inside' : 'outside') : '',
      corrected ? (alpha_squares?.toFixed(2) ?? '') : '',
      fixedCount(ofMode),
      ...[...COMPONENTS, 'position' as const].map((part) => wrms_mm[mode]?.[part].toFixed(1) ?? ''),
      corrected && improvement !== null ? `${Math.round(100 * improvement)}%` : '',
    ];
  });
}

function coordinateRows({ id, solutions }: ReportStation): string[][] {
  const last = solutions.filter(({ start }) => start === solutions.at(-1)?.start);
  return last.map(({ mode, status, start, position, offsetMm }, row) => [
    row === 0 ? id : '',
    row === 0 ? minuteOf(start) : '',
    mode,
    status,
    ...[0, 1, 2].map((axis) => position?.[axis].toFixed(4) ?? ''),
    ...COMPONENTS.map((component) => offsetMm?.[component].toFixed(1) ?? ''),
  ]);
}

/**
 * Before and after, like the paper's Table 2. Series too short for a weekly WRMS show their last
 * coordinates instead. References appear only where there is no monitor.
 */
export function resultTables(summary: SummaryView, series: ReportStation[]): string {
  const solved = series.filter(({ solutions }) => solutions.length > 0);
  const monitors = solved.filter(({ role }) => role === 'monitor');
  const statistics = new Map([...summary.stations, ...summary.pairs].map((one) => [one.id, one]));
  const shown = (monitors.length > 0 ? monitors : solved).map((station) => {
    const own = statistics.get(station.id);
    return { station, rows: own ? repeatabilityRows(own, station.solutions) : [] };
  });
  const repeated = shown.flatMap(({ rows }) => rows);
  const single = shown.flatMap(({ station, rows }) =>
    rows.length > 0 ? [] : coordinateRows(station),
  );
  const label = summary.simulated ? ' (simulated data)' : '';
  const parts: string[] = [];
  if (repeated.length > 0) {
    const head = ['Station', 'Mode', 'Lies', 'Σα²', 'Fixed', 'East', 'North', 'Up', '3D', 'Gain'];
    parts.push(`Weekly repeatability, WRMS in mm${label}`, textTable(head, repeated, 3));
  }
  if (single.length > 0) {
    const head = [
      'Station',
      'Session',
      'Mode',
      'Status',
      'X m',
      'Y m',
      'Z m',
      'E mm',
      'N mm',
      'U mm',
    ];
    parts.push(
      `Coordinates, and offsets from each station's origin${label}`,
      textTable(head, single, 4),
      'Repeatability needs three sessions in a GPS week: add days, or try --session 4h.',
    );
  }
  return parts.join('\n');
}

function unusedFilesLine(warnings: Warning[]): string[] {
  const names = warnings.flatMap(({ code, file = [] }) => (code === 'unused-file' ? file : []));
  if (names.length === 0) return [];
  return [`Not GNSS data, so not used: ${listed(names, MOST_WARNINGS_OF_A_KIND)}`];
}

/** `dated`: whether there are several sessions, so that a warning must say which it is about. */
export function warningLines(warnings: StoredWarning[], dated: boolean): string[] {
  const remarkable = warnings.filter(({ code, leftOut }) => leftOut || !UNREMARKABLE.has(code));
  const lines = groups(remarkable, ({ code }) => code).flatMap(([code, alike]) => {
    const shown = alike
      .slice(0, MOST_WARNINGS_OF_A_KIND)
      .map(({ message, start }) =>
        dated && start !== undefined ? `${minuteOf(start)}: ${message}` : message,
      );
    const more = alike.length - shown.length;
    return more > 0 ? [...shown, `${more} more of the kind ${code} are in summary.json.`] : shown;
  });
  return [...unusedFilesLine(warnings), ...lines.map((line) => `warning: ${line}`)];
}
