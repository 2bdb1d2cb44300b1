import { InvalidArgumentError, Option } from 'commander';
import { DAY_S, type GpsTime, parseGpsTime } from '@groundshift/geodesy';

function parseDate(text: string): GpsTime {
  const time = parseGpsTime(text);
  if (time === undefined || time < 0) {
    throw new InvalidArgumentError('Write a date from 1980-01-06 on, like 2021-01-31.');
  }
  const hasTimeOfDay = text.includes(':');
  return hasTimeOfDay ? time : time + DAY_S / 2;
}

/** `--date`, for commands that read raw logs. Its value is a `GpsTime`. */
export function dateOption(): Option {
  const description = 'when an RTCM log was recorded, within three days (RTCM carries no week)';
  return new Option('--date <DATE>', description).argParser(parseDate);
}
