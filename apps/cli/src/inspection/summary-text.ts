import { counted, listed } from '@groundshift/diagnostics';
import { systemName } from '@groundshift/formats';
import type { FileSummary, HeaderSummary, OrbitSummary } from './file-summary';

const LABEL_WIDTH = 10;
/** Longer lists end in a count; the JSON has them whole. */
const MOST_LISTED = 4;

type Row = [label: string, text: string];

/** A few readable lines about a file, without its warnings. */
export function summaryText(summary: FileSummary): string {
  const { file, kind, format, headers = [], orbits, antennas } = summary;
  const rows = [
    ...headerRows(headers),
    ...spanRows(summary),
    ...qualityRows(summary),
    ...(orbits ? [orbitRow(orbits)] : []),
  ];
  if (antennas)
    rows.push([
      'Antennas',
      listed(
        antennas.map(({ type }) => type),
        MOST_LISTED,
      ),
    ]);
  if (rows.length === 0) rows.push(['No data', reasonForNothing(summary)]);
  const lines = rows.map(([label, text]) => `  ${label.padEnd(LABEL_WIDTH)}${text}`);
  return [`${file}: ${kind === 'unknown' ? format : `${kind}, ${format}`}`, ...lines].join('\n');
}

function reasonForNothing({ file, error, warnings }: FileSummary): string {
  const reason = error ?? warnings.map(({ message }) => message).join(' ');
  return reason.replaceAll(`${file}: `, '').replaceAll(`${file}, line`, 'Line');
}

function headerRows(headers: HeaderSummary[]): Row[] {
  const rows = headers.slice(0, MOST_LISTED).map((header, index): Row => {
    const { marker, receiver, antenna, antenna_height_m: heightM } = header;
    const text = sentence([
      marker ?? 'no marker name',
      receiver && `receiver ${receiver}`,
      antenna && `antenna ${antenna}`,
      heightM !== null && `antenna height ${heightM.toFixed(4)} m`,
    ]);
    return [index === 0 ? 'Station' : 'then', text];
  });
  const hidden = headers.length - rows.length;
  return hidden > 0 ? [...rows, ['then', counted(hidden, 'more change')]] : rows;
}

function spanRows(summary: FileSummary): Row[] {
  const { kind, first, last, epochs, interval_s: intervalS, grid_offset_s: offsetS } = summary;
  if (first === null) return [];
  const text = sentence([
    `${first} to ${last} (GPS time)`,
    kind !== 'navigation' && counted(epochs, 'epoch'),
    intervalS && `every ${Number(intervalS.toPrecision(4))} s`,
    offsetS && `${offsetS} s off the usual grid`,
  ]);
  return [['Span', text]];
}

function qualityRows(summary: FileSummary): Row[] {
  const { completeness, gaps = 0, longest_gaps: [longest] = [], slips = 0, systems = [] } = summary;
  if (completeness === undefined) return [];
  const { multipath_m: multipathM, signal_strength_dbhz: strengthDbHz } = summary;
  // Rounded down, so that 100% means that nothing is missing.
  const coverage = sentence([
    `${Math.floor(completeness * 1000) / 10}%`,
    counted(gaps, 'gap'),
    longest && `the longest from ${longest.start} to ${longest.end}`,
  ]);
  const quality = sentence([
    summary.dual_frequency ? 'dual frequency' : 'single frequency',
    counted(slips, 'slip'),
    multipathM && `code multipath ${multipathM.toFixed(2)} m`,
    strengthDbHz && `signal strength ${strengthDbHz.toFixed(1)} dB-Hz`,
  ]);
  return [
    ['Complete', coverage],
    ['Quality', quality],
    ...systems.map(({ system, satellites, signals }): Row => {
      const names = signals.map(({ signal, phases }) => (phases ? signal : `${signal} (no phase)`));
      return [systemName(system), `${counted(satellites, 'satellite')}: ${names.join(', ')}`];
    }),
  ];
}

function orbitRow({ ephemerides, unhealthy, systems }: OrbitSummary): Row {
  const satellites = systems.map(({ system, satellites }) => `${satellites} ${systemName(system)}`);
  const text = sentence([
    ephemerides === 0 ? 'precise' : `${ephemerides} broadcast`,
    unhealthy && `${unhealthy} of them unhealthy`,
  ]);
  return ['Orbits', `${text}; satellites: ${satellites.join(', ')}`];
}

/** Joins the parts that are there. */
function sentence(parts: (string | number | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}
