import { CARRIAGE_RETURN, LINE_FEED, SPACE } from './ascii';
import { Line, type LineReader } from './line';

/** Far beyond any real line. More is not held, so that a file with no line endings stays cheap. */
const MAX_LINE_BYTES = 2 ** 14;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Splits chunks into lines, copying only those that straddle two chunks. */
export class LineSplitter {
  private readonly line = new Line();
  private readonly separator: number;
  private readonly carried = Buffer.alloc(MAX_LINE_BYTES);
  private carriedBytes = 0;

  constructor(
    head: Buffer,
    private readonly reader: Pick<LineReader, 'read' | 'readRun'>,
  ) {
    const onlyReturns = head.includes(CARRIAGE_RETURN) && !head.includes(LINE_FEED);
    this.separator = onlyReturns ? CARRIAGE_RETURN : LINE_FEED;
  }

  get lineCount(): number {
    return this.line.number;
  }

  push(chunk: Buffer): void {
    let start = 0;
    for (
      let end;
      (end = chunk.indexOf(this.separator, start)) >= 0;
      start = this.afterRuns(chunk, end + 1)
    ) {
      if (this.carriedBytes === 0) {
        this.emit(chunk, start, Math.min(end, start + MAX_LINE_BYTES));
      } else {
        const length = this.carriedBytes + chunk.copy(this.carried, this.carriedBytes, start, end);
        this.carriedBytes = 0;
        this.emit(this.carried, 0, length);
      }
    }
    this.carriedBytes += chunk.copy(this.carried, this.carriedBytes, start);
  }

  finish(): void {
    let end = this.carriedBytes;
    this.line.terminated = this.carried[end - 1] === CARRIAGE_RETURN;
    // DOS ends a file with Ctrl-Z, and a power failure leaves zeros.
    while (end > 0 && this.carried[end - 1] < SPACE) end--;
    if (end > 0) this.emit(this.carried, 0, end);
  }

  /** Lets the reader take what it can from a line on, and returns where the next line begins. */
  private afterRuns(chunk: Buffer, start: number): number {
    for (
      let run;
      this.separator === LINE_FEED && (run = this.reader.readRun?.(chunk, start));
      start += run.bytes
    ) {
      this.line.number += run.lines;
    }
    return start;
  }

  private emit(bytes: Buffer, start: number, end: number): void {
    const line = this.line.place(bytes, start, end);
    line.number++;
    while (line.end > start && bytes[line.end - 1] === CARRIAGE_RETURN) line.end--;
    // Files that were joined end to end each bring their own mark.
    if (bytes[start] === BYTE_ORDER_MARK[0] && line.text(0, 3) === '\xef\xbb\xbf') {
      line.start += BYTE_ORDER_MARK.length;
    }
    this.reader.read(line);
  }
}
