const [MINUS, POINT, ZERO] = Buffer.from('-.0');
const NULL = Buffer.from('null');
const POWERS_OF_TEN = Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);
/** Beyond this the digits need more than integer arithmetic, or a double no longer tells them apart. */
const LARGEST_PLAIN = 1e9;
const LONGEST_NUMBER = 32;

/** JSON written straight into bytes, for answers on which `JSON.stringify` would be most of the time. */
export class JsonBytes {
  private bytes: Buffer;
  private length = 0;

  constructor(expectedBytes: number) {
    this.bytes = Buffer.allocUnsafe(expectedBytes);
  }

  /** Bytes that are JSON already. */
  raw(part: Uint8Array): this {
    this.reserve(part.length);
    this.bytes.set(part, this.length);
    this.length += part.length;
    return this;
  }

  /** Text that needs neither escapes nor encoding. */
  ascii(text: string): this {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let index = 0; index < text.length; index++)
      bytes[length + index] = text.charCodeAt(index);
    this.length += text.length;
    return this;
  }

  /** As `JSON.stringify` writes a value that was rounded to at most six decimals. */
  rounded(value: number | undefined, decimals: number): this {
    if (value === undefined) return this.raw(NULL);
    const scale = POWERS_OF_TEN[decimals];
    const units = Math.round(value * scale);
    if (!(Math.abs(value) < LARGEST_PLAIN)) return this.ascii(JSON.stringify(units / scale));
    this.reserve(LONGEST_NUMBER);
    if (units < 0) this.bytes[this.length++] = MINUS;
    const whole = Math.floor(Math.abs(units) / scale) | 0;
    const fraction = (Math.abs(units) - whole * scale) | 0;
    let width = 1;
    while (whole >= POWERS_OF_TEN[width]) width++;
    this.digits(whole, width);
    if (fraction === 0) return this;
    this.bytes[this.length++] = POINT;
    this.digits(fraction, decimals);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
    return this;
  }

  done(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private digits(value: number, width: number): void {
    const { bytes, length } = this;
    for (let place = width - 1, rest = value; place >= 0; place--) {
      const tens = (rest / 10) | 0;
      bytes[length + place] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.length += width;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.done()], 2 * (this.length + more));
  }
}
