import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | null | undefined;

/** What starts a formula in a spreadsheet or a comment for our readers, and the guard itself. */
const NEEDS_GUARD = /^\s*[=+\-@＝＋－＠#']|^[\t\r]/;
const PLAIN_NUMBER = /^-\d+(\.\d+)?(e[+-]?\d+)?$/i;

function guarded(cell: CsvCell): CsvCell {
  if (typeof cell === 'number') return Number.isFinite(cell) ? cell : undefined;
  return cell && NEEDS_GUARD.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
}

/**
 * One row of CSV with its line end. Text that a spreadsheet would run as a formula gets a leading
 * apostrophe, which `readSheet` takes off again. Numbers, also as text (`-1.20`), stay numbers.
 */
export function csvLine(cells: readonly CsvCell[]): string {
  // Spreadsheets in many countries split at semicolons, which would start a new, unguarded cell.
  return stringify([cells.map(guarded)], { quoted_match: /[;\t]/ });
}

/** Undoes the two ways of marking a cell as text: `'0012` and `="0012"`. */
export function unguarded(cell: string): string {
  if (cell.startsWith("'")) return cell.slice(1);
  return /^="(.*)"$/.exec(cell)?.[1] ?? cell;
}
