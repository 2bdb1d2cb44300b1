import { GREATER_THAN, SPACE, ZERO } from '../text/ascii';
import type { Line } from '../text/line';
import { parseNumbers } from '../text/numbers';
import { minuteStart } from '../time-systems';

export const EpochFlag = {
  powerFailure: 1,
  startMoving: 2,
  newSite: 3,
  repairedSlips: 6,
} as const;

export interface EpochLine {
  flag: number;
  /** Of satellites, or of an event's lines. */
  count: number;
  /** On the file's own time scale. NaN for an event without a date. */
  minute: number;
  second: number;
}

/** The column at which each field starts; each ends where the next starts. */
const COLUMNS = {
  version2: { year: 0, month: 3, day: 6, hour: 9, minute: 12, second: 15, flag: 28 },
  version3: { year: 1, month: 6, day: 9, hour: 12, minute: 15, second: 18, flag: 31 },
};

export function isEvent({ flag }: EpochLine): boolean {
  return flag > EpochFlag.powerFailure;
}

/** Undefined when the line is not the first of an epoch or event. */
export function parseEpochLine(line: Line, version: number): EpochLine | undefined {
  if (version < 3) return parseColumns(line, COLUMNS.version2);
  if (line.at(0) !== GREATER_THAN) return undefined;
  return parseColumns(line, COLUMNS.version3) ?? parseFreely(line);
}

function parseColumns(line: Line, at: typeof COLUMNS.version2): EpochLine | undefined {
  const isBlankFlag = line.at(at.flag) === SPACE;
  const flag = isBlankFlag ? 0 : line.at(at.flag) - ZERO;
  if (line.at(at.flag - 1) !== SPACE || line.at(at.flag - 2) !== SPACE) return undefined;
  const hasCount = isBlankFlag || !line.isBlank(at.flag + 1, at.flag + 4);
  const epoch = {
    flag,
    count: hasCount || flag <= 1 ? line.unsigned(at.flag + 1, at.flag + 4) : 0,
    minute: minuteStart(
      line.unsigned(at.year, at.month),
      line.unsigned(at.month, at.day),
      line.unsigned(at.day, at.hour),
      line.unsigned(at.hour, at.minute),
      line.unsigned(at.minute, at.second),
    ),
    second: line.unsigned(at.second, at.flag),
  };
  const isDatelessEvent = isEvent(epoch) && line.isBlank(at.year, at.flag);
  return hasFlagAndCount(epoch) && (hasTime(epoch) || isDatelessEvent) ? epoch : undefined;
}

/** Some phone and hobby loggers write the fields of RINEX 3 in order but out of their columns. */
function parseFreely(line: Line): EpochLine | undefined {
  const [year, month, day, hour, minute, second, flag, count] = parseNumbers(line.text(1));
  const epoch = { flag, count, minute: minuteStart(year, month, day, hour, minute), second };
  return hasFlagAndCount(epoch) && hasTime(epoch) ? epoch : undefined;
}

function hasFlagAndCount({ flag, count }: EpochLine): boolean {
  const areWhole = Number.isInteger(flag) && Number.isInteger(count);
  return areWhole && flag >= 0 && flag <= EpochFlag.repairedSlips && count >= 0;
}

export function hasTime({ minute, second }: Pick<EpochLine, 'minute' | 'second'>): boolean {
  return !Number.isNaN(minute) && second >= 0 && second < 61;
}
