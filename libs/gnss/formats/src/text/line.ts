import { COMMA, POINT, SPACE, ZERO } from './ascii';
import { quoted } from './quoted';

const NO_BYTES = Buffer.alloc(0);

/** A view of one line, without its ending. It is reused for the next: copy what must be kept. */
export class Line {
  bytes: Buffer = NO_BYTES;
  /** The same bytes, for reading several at once. */
  words: DataView = viewOf(NO_BYTES);
  start = 0;
  end = 0;
  /** Counts from 1. */
  number = 0;
  /** False for a last line that has no line ending, and so may have been cut. */
  terminated = true;

  /** Makes this the line between two offsets of `bytes`. */
  place(bytes: Buffer, start: number, end: number): this {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      this.words = viewOf(bytes);
    }
    this.start = start;
    this.end = end;
    return this;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** The byte in a column, counted from 0; blank beyond the end, since writers trim lines. */
  at(column: number): number {
    return column < this.length ? this.bytes[this.start + column] : SPACE;
  }

  /** One character a byte, so that columns stay in place whatever the encoding. */
  text(from = 0, to = this.length): string {
    return this.bytes.toString('latin1', this.start + from, this.start + Math.min(to, this.length));
  }

  isBlank(from = 0, to = this.length): boolean {
    for (let column = from; column < to; column++) if (this.at(column) !== SPACE) return false;
    return true;
  }

  /** An unsigned decimal number with blanks around it; NaN for anything else, blanks included. */
  unsigned(from: number, to: number): number {
    let column = from;
    while (column < to && this.at(column) === SPACE) column++;
    let digits = NaN;
    let divisor = 0;
    for (; column < to; column++) {
      const digit = this.at(column) - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = (digits || 0) * 10 + digit;
        divisor *= 10;
      } else if (isDecimalMark(digit + ZERO) && divisor === 0) divisor = 1;
      else break;
    }
    return this.isBlank(column, to) ? digits / (divisor || 1) : NaN;
  }

  quoted(): string {
    return quoted(this.text());
  }
}

function isDecimalMark(byte: number): boolean {
  return byte === POINT || byte === COMMA;
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Some whole lines that were read at once. */
export interface Run {
  bytes: number;
  lines: number;
}

/** Reads the lines of one file of one format, and tells a `FileReport` what it finds. */
export interface LineReader {
  /** Whether a header line is due, so that the first line of a header does not start a new file. */
  readonly inHeader: boolean;
  read(line: Line): void;
  /** Is offered the text from the start of a line on, and may take some lines of it at once. */
  readRun?(chunk: Buffer, start: number): Run | undefined;
  /** `lastLine` is the number of the file's last line. */
  finish(lastLine: number): void;
}
