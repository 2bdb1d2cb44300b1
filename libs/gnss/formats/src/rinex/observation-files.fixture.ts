import { read } from '../reading.fixture';
import { epoch3, header, textOf, types3 } from './rinex.fixture';

export const GPS_L1 = types3('G', 'C1C L1C');
export const ONE = { G01: [2e7, 1e8] };

export const rinex3 = (...body: (string | string[])[]) =>
  read(textOf(header('3.04', [GPS_L1]), ...body));
export const rinex2 = (lines: string[], ...body: (string | string[])[]) =>
  read(textOf(header('2.11', lines), ...body));
export const withHeader = (...lines: string[]) =>
  read(textOf(header('3.04', lines), epoch3(0, ONE)));
export const event3 = (flag: number, ...lines: string[]) => [
  `${'>'.padEnd(31)}${flag}  ${lines.length}`,
  ...lines,
];
