import { DAY_S, type GpsTime, gpsWeek, modifiedJulianDate, WEEK_S } from '@groundshift/geodesy';
import { systemOf } from '@groundshift/observations';
import type { PreciseOrbit } from '@groundshift/orbits';
import { calendarFields, inRowsOf, numberField, textField } from './header-records';

const SATELLITES_PER_LINE = 17;
const FEWEST_SATELLITE_LINES = 5;
const FEWEST_COMMENT_LINES = 4;
const COMMENT_COLUMNS = 77;
const ABSENT_CLOCK_US = 999_999.999999;

function dateFields(time: GpsTime): string {
  const { parts, second } = calendarFields(Math.floor(time), time % 1);
  const [year, ...rest] = parts;
  return year + rest.map((part) => numberField(part, 3)).join('') + numberField(second, 12, 8);
}

function satelliteLines(ids: string[]): string[] {
  const lines = Math.max(FEWEST_SATELLITE_LINES, Math.ceil(ids.length / SATELLITES_PER_LINE));
  const slots = Array.from({ length: lines * SATELLITES_PER_LINE }, (_, at) => ids[at] ?? '  0');
  const rows = inRowsOf(SATELLITES_PER_LINE, slots);
  const count = (line: number): string => (line === 0 ? numberField(ids.length, 5) : '');
  return [
    ...rows.map((row, line) => `+${count(line).padEnd(8)}${row.join('')}`),
    // An accuracy of 0 is "unknown".
    ...rows.map(() => `++       ${'  0'.repeat(SATELLITES_PER_LINE)}`),
  ];
}

function headerLines(orbits: PreciseOrbit[], times: GpsTime[], comments: string[]): string[] {
  const [first, second = first] = times;
  const [orbitType, agency = ''] = orbits[0].source.split(' ');
  const systems = [...new Set(orbits.map(({ satellite }) => systemOf(satellite)))];
  const product = `ORBIT WGS84 ${textField(orbitType, 3)} ${textField(agency, 4)}`;
  return [
    `#dP${dateFields(first)} ${numberField(times.length, 7)} ${product}`,
    '##' +
      numberField(gpsWeek(first), 5) +
      numberField(first % WEEK_S, 16, 8) +
      numberField(second - first, 15, 8) +
      numberField(Math.floor(modifiedJulianDate(first)), 6) +
      numberField((first % DAY_S) / DAY_S, 16, 13),
    ...satelliteLines(orbits.map(({ satellite }) => satellite)),
    `%c ${systems.length === 1 ? systems[0] : 'M'}  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    '%f  1.2500000  1.025000000  0.00000000000  0.000000000000000',
    '%f  0.0000000  0.000000000  0.00000000000  0.000000000000000',
    '%i    0    0    0    0      0      0      0      0         0',
    '%i    0    0    0    0      0      0      0      0         0',
    ...Array.from(
      { length: Math.max(FEWEST_COMMENT_LINES, comments.length) },
      (_, line) => `/* ${textField(comments[line] ?? '', COMMENT_COLUMNS)}`,
    ),
  ];
}

/** The format wants every satellite at every epoch, with zeros for an absent position. */
function positionLine({ satellite, time, positionM, clockS }: PreciseOrbit, at: GpsTime): string {
  const row = time.indexOf(at);
  const kilometres = [0, 1, 2].map((axis) => (row < 0 ? 0 : positionM[3 * row + axis] / 1000));
  const clockUs = row < 0 || Number.isNaN(clockS[row]) ? ABSENT_CLOCK_US : clockS[row] * 1e6;
  return `P${satellite}${[...kilometres, clockUs].map((value) => numberField(value, 14, 6)).join('')}`;
}

/** An SP3-d file of one or more satellites that share an even grid of epochs. */
export function writeSp3(orbits: PreciseOrbit[], comments: string[] = []): string {
  const times = [...new Set(orbits.flatMap(({ time }) => [...time]))].sort((a, b) => a - b);
  const epochs = times.flatMap((time) => [
    `*  ${dateFields(time)}`,
    ...orbits.map((orbit) => positionLine(orbit, time)),
  ]);
  return [...headerLines(orbits, times, comments), ...epochs, 'EOF', ''].join('\n');
}
