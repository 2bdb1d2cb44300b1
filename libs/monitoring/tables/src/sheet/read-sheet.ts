import { InputError } from '@groundshift/diagnostics';
import { CsvError, parse } from 'csv-parse/sync';
import { greatest } from 'd3-array';
import { HEADING_PATTERNS, spaceSplitter } from './aligned-columns';
import { unguarded } from './csv-line';
import { decodeText, type DecodedText } from './decode-text';

export interface SheetRow {
  /** In the file, from 1. */
  line: number;
  /** Trimmed. There may be fewer or more than the header has. */
  cells: string[];
}

export interface Sheet extends Pick<DecodedText, 'assumedEncoding'> {
  header: SheetRow;
  /** What follows the header, without empty rows, rulers, comments and repeats of the header. */
  rows: SheetRow[];
  /** The rows below the header that begin with `#`. */
  comments: SheetRow[];
}

/** How many of a row's cells are headings that the caller knows; 0 if it cannot be the header. */
export type HeaderScore = (cells: string[]) => number;

type Separator = string | RegExp;

const SEPARATORS: Separator[] = [',', ';', '\t', '|', ...HEADING_PATTERNS];
/** Titles and notes above a header are never longer than this. */
const HEADER_SEARCH_LINES = 200;
const COMMENT = /^\s*#/;
const RULER = /^[\s\-=_+|:*`]*$/;
/** Zero-width marks that come along when text is pasted from web pages. */
const INVISIBLE = /[\u200b\u200e\u200f\ufeff]/g;

function refuseBinary(text: string, file: string): void {
  if (!text.startsWith('PK\x03\x04') && !text.includes('\0')) return;
  const reason = 'this is a workbook or another binary file, not text; save the sheet as CSV';
  throw new InputError('table-not-text', reason, { file });
}

function cleaned(cells: string[]): string[] {
  return cells.map((cell) => unguarded(cell.trim()).trim());
}

function splitDelimited(lines: string[], delimiter: string): SheetRow[] {
  const rows: SheetRow[] = [];
  let line = 1;
  parse(lines.join('\n'), {
    delimiter,
    record_delimiter: '\n',
    relax_quotes: true,
    relax_column_count: true,
    ltrim: delimiter !== '\t',
    on_record: (cells: string[], { lines: lastLine }) => {
      rows.push({ line, cells });
      line = lastLine + 1;
      return null;
    },
  });
  return rows;
}

/** The rows of some lines, of which the first is the header. Line numbers count from it. */
function split(lines: string[], separator: Separator): SheetRow[] {
  if (typeof separator === 'string') return splitDelimited(lines, separator);
  const [header, ...body] = lines;
  const values = body.filter((line) => !COMMENT.test(line) && !RULER.test(line));
  const cellsOf = spaceSplitter(header, separator, values);
  return [
    { line: 1, cells: header.match(separator) ?? [] },
    ...body.map((line, index) => ({ line: index + 2, cells: cellsOf(line) })),
  ];
}

/** Some programs write their header as a comment. */
function fromHeader(lines: string[], start: number, end?: number): string[] {
  return [lines[start].replace(/^(\s*)[#%]/, '$1 '), ...lines.slice(start + 1, end)];
}

/** A quoted heading may run over several lines. */
function headerEnd(lines: string[], start: number): number {
  let quotes = 0;
  for (let end = start; end < Math.min(lines.length, HEADER_SEARCH_LINES); end++) {
    quotes += lines[end].split('"').length - 1;
    if (quotes % 2 === 0) return end + 1;
  }
  return start + 1;
}

function headingsAt(lines: string[], start: number, separator: Separator): string[] {
  try {
    const rows = split(fromHeader(lines, start, headerEnd(lines, start)), separator);
    return cleaned(rows[0]?.cells ?? []);
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

function findHeader(
  lines: string[],
  score: HeaderScore,
): { start: number; separator: Separator } | undefined {
  const candidates = lines.slice(0, HEADER_SEARCH_LINES).flatMap((line, start) =>
    SEPARATORS.map((separator) => ({
      start,
      separator,
      known: score(headingsAt(lines, start, separator)),
      // A comment that lists the columns gives way to a header that is as good.
      penalty: COMMENT.test(line) ? 0.5 : 0,
    })),
  );
  return greatest(
    candidates.filter(({ known }) => known > 0),
    ({ known, penalty }) => known - penalty,
  );
}

function rowsFrom(lines: string[], start: number, separator: Separator, file: string): SheetRow[] {
  try {
    return split(fromHeader(lines, start), separator).map(({ line, cells }) => ({
      line: line + start,
      cells: cleaned(cells),
    }));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = start + Number(error.records) + 1;
    throw new InputError('table-quote', 'a quotation mark is not closed', { file, line });
  }
}

/**
 * Reads a table as people and spreadsheets save it: in any usual encoding, separated by commas,
 * semicolons, tabs, bars or spaces, below any title. Undefined when no row is a header.
 */
export function readSheet(bytes: Uint8Array, file: string, score: HeaderScore): Sheet | undefined {
  const { text, assumedEncoding } = decodeText(bytes);
  refuseBinary(text, file);
  // DOS ends a file with Ctrl-Z.
  const lines = text
    .replace(INVISIBLE, '')
    .replaceAll('\x1a', '')
    .split(/\r*\n|\r/);
  const found = findHeader(lines, score);
  if (!found) return undefined;
  const [header, ...body] = rowsFrom(lines, found.start, found.separator, file);
  const headings = header.cells.join('');
  const filled = body.filter(
    ({ cells }) => !RULER.test(cells.join('')) && cells.join('') !== headings,
  );
  const isComment = ({ line }: SheetRow): boolean => COMMENT.test(lines[line - 1]);
  return {
    header,
    rows: filled.filter((row) => !isComment(row)),
    comments: filled.filter(isComment),
    assumedEncoding,
  };
}
