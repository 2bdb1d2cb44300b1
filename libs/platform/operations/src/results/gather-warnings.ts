import { groups, max, min } from 'd3-array';
import { counted, listed } from '@groundshift/diagnostics';
import { formatGpsTime } from '@groundshift/geodesy';
import type { StoredWarning } from '@groundshift/store';

export interface GatheredWarning extends StoredWarning {
  /** How many warnings it stands for, if several. */
  count?: number;
  /** All that those name, if several. */
  files?: string[];
}

/** Two warnings whose files or figures differ may be two events, and are short enough to read. */
const FEWEST_GATHERED = 3;
const MOST_FILES_NAMED = 5;
const SATELLITE_LIST = /[A-Z]\d\d(, [A-Z]\d\d)+/g;
const FIGURE = /(?<![\p{L}\d])[-−+]?\d[\d,.:TZ-]*/gu;

/** A message without what varies while its cause stays: its file, its satellites and its figures. */
function wordingOf({ message, file }: StoredWarning): string {
  const unnamed = file ? message.replaceAll(file, '') : message;
  return unnamed
    .replace(SATELLITE_LIST, 'G01')
    .replace(/\b[GRECJ]\d\d:/, '')
    .replace(FIGURE, '#');
}

function sessionsOf(alike: StoredWarning[]): string | undefined {
  const starts = [...new Set(alike.flatMap(({ start }) => start ?? []))];
  if (starts.length < 2) return undefined;
  const [first, last] = [min(starts), max(starts)].map((start) => formatGpsTime(start ?? 0));
  const isSame = alike.every(({ message }) => message === alike[0].message);
  const verb = isSame ? 'It holds' : 'This is the latest; the like holds';
  return `${verb} for ${starts.length} sessions, from ${first} to ${last}.`;
}

function gathered(alike: StoredWarning[]): GatheredWarning {
  if (alike.length === 1) return alike[0];
  const shown = alike.reduce((best, one) => ((one.start ?? 0) > (best.start ?? 0) ? one : best));
  const files = [...new Set(alike.flatMap(({ file }) => file ?? []))];
  const others = files.filter((file) => file !== shown.file);
  const hasOthers = alike.some(({ message }) => message !== shown.message);
  const more =
    others.length > 0
      ? `The like holds for ${counted(others.length, 'more file')}: ${listed(others, MOST_FILES_NAMED)}.`
      : (sessionsOf(alike) ?? (hasOthers && `There are ${alike.length - 1} more like it.`));
  return {
    ...shown,
    message: more ? `${shown.message.replace(/\.$/, '')}. ${more}` : shown.message,
    count: alike.length,
    ...(files.length > 1 && { files }),
  };
}

/** One warning for each cause, however many files or sessions it touches. The order is kept. */
export function gatherWarnings(warnings: StoredWarning[]): GatheredWarning[] {
  const causeOf = (one: StoredWarning): string =>
    [one.code, one.station, one.leftOut, wordingOf(one)].join('\n');
  return groups(warnings, causeOf).flatMap(([, alike]) => {
    const distinct = groups(alike, ({ message }) => message).map(([, same]) => same);
    return (distinct.length < FEWEST_GATHERED ? distinct : [alike]).map(gathered);
  });
}
