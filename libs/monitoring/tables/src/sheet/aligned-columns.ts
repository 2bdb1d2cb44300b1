import { least } from 'd3-array';

interface Word {
  start: number;
  end: number;
}

/** A heading is a word with its unit, `X (m)`, or where gaps are wide, words one space apart. */
export const HEADING_PATTERNS = [/\S+(?: \S+)*/g, /\S+(?: [([][^)\]]*[)\]])?/g];
const WORD = /"[^"]*"(?=\s|$)|\S+/g;

function wordsOf(line: string, pattern: RegExp): Word[] {
  return [...line.matchAll(pattern)].map(({ index, 0: { length } }) => ({
    start: index,
    end: index + length,
  }));
}

/** Negative when they overlap. */
function gapBetween(a: Word, b: Word): number {
  return Math.max(a.start, b.start) - Math.min(a.end, b.end);
}

function cellsUnder(headings: Word[], line: string): string[] {
  const cells = new Map<Word | undefined, Word>();
  for (const word of wordsOf(line, WORD)) {
    const heading = least(headings, (candidate) => gapBetween(candidate, word));
    cells.set(heading, { start: cells.get(heading)?.start ?? word.start, end: word.end });
  }
  return headings.map((heading) => {
    const cell = cells.get(heading);
    return cell ? line.slice(cell.start, cell.end) : '';
  });
}

/**
 * How to split the lines of a list whose cells are separated by spaces. Where the values stand
 * under their headings, a cell may be blank or hold spaces; otherwise each word is a cell.
 */
export function spaceSplitter(
  header: string,
  headingPattern: RegExp,
  lines: string[],
): (line: string) => string[] {
  const headings = wordsOf(header, headingPattern);
  const straddles = (word: Word): boolean =>
    headings.filter((heading) => gapBetween(heading, word) < 0).length > 1;
  const isAligned =
    /\S {2,}\S/.test(header) && !lines.some((line) => wordsOf(line, WORD).some(straddles));
  return (line) =>
    (isAligned ? cellsUnder(headings, line) : (line.match(WORD) ?? [])).map((cell) =>
      cell.replace(/^"(.*)"$/, '$1'),
    );
}
