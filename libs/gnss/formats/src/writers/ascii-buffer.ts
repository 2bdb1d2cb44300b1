import { LINE_FEED, MINUS, POINT, SPACE, ZERO } from '../text/ascii';

/** F14.3, the loss-of-lock digit and the signal-strength digit. */
const FIELD_COLUMNS = 16;
const POINT_COLUMN = 10;

/** Gathers observation records as bytes, which is several times faster than joining strings. */
export class AsciiBuffer {
  length = 0;
  private bytes = new Uint8Array(0);

  /** The capacity that the buffer starts with; it grows as needed. */
  constructor(private readonly usualBytes: number) {}

  text(text: string): void {
    this.reserve(text.length);
    for (let at = 0; at < text.length; at++) this.bytes[this.length++] = text.charCodeAt(at);
  }

  /** One observation. NaN leaves it blank; any other value must fit F14.3. */
  observation(value: number, lossOfLock: number): void {
    this.reserve(FIELD_COLUMNS);
    const { bytes } = this;
    const start = this.length;
    this.length += FIELD_COLUMNS;
    if (Number.isNaN(value)) return;
    const thousandths = Math.round(Math.abs(value) * 1000);
    const units = Math.floor(thousandths / 1000);
    const fraction = (thousandths - units * 1000) | 0;
    let at = start + POINT_COLUMN;
    bytes[at] = POINT;
    bytes[at + 1] = ZERO + ((fraction / 100) | 0);
    bytes[at + 2] = ZERO + (((fraction / 10) | 0) % 10);
    bytes[at + 3] = ZERO + (fraction % 10);
    if (lossOfLock !== 0) bytes[at + 4] = ZERO + (lossOfLock & 7);
    // Taking the last digit first leaves a number that fits 32 bits, where division is fast.
    let rest = Math.floor(units / 10) | 0;
    bytes[--at] = ZERO + units - rest * 10;
    while (rest > 0) {
      const next = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - next * 10;
      rest = next;
    }
    if (value < 0 && thousandths > 0) bytes[at - 1] = MINUS;
  }

  /** Ends the line, without its trailing blanks. */
  endLine(): void {
    this.reserve(1);
    while (this.length > 0 && this.bytes[this.length - 1] === SPACE) this.length--;
    this.bytes[this.length++] = LINE_FEED;
  }

  /** Hands over what has been gathered, and starts afresh. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    this.bytes = new Uint8Array(0);
    this.length = 0;
    return taken;
  }

  /** Unwritten bytes are always blanks, so that fields need write only their digits. */
  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const grown = new Uint8Array(Math.max(this.usualBytes, 2 * (this.length + count))).fill(SPACE);
    grown.set(this.bytes);
    this.bytes = grown;
  }
}
