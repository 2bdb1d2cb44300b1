/** The most bits moved at once: with up to 7 pending, they still fit a 32-bit integer. */
export const MOST_BITS = 24;
const CHUNK = 2 ** MOST_BITS;
/** Holds the bit length of any safe integer. */
const LENGTH_BITS = 6;

/** Writes bits, the least significant first. */
export class BitSink {
  private bytes = new Uint8Array(4096);
  private length = 0;
  private pending = 0;
  private pendingBits = 0;

  /** `value` must fit `bits`, which is at most `MOST_BITS`. */
  write(value: number, bits: number): void {
    if (this.length + 4 > this.bytes.length) this.grow();
    const { bytes, length } = this;
    const word = this.pending | (value << this.pendingBits);
    const total = this.pendingBits + bits;
    bytes[length] = word;
    bytes[length + 1] = word >> 8;
    bytes[length + 2] = word >> 16;
    this.length += total >> 3;
    this.pending = word >> (total & ~7);
    this.pendingBits = total & 7;
  }

  /** Any safe integer that is not negative, preceded by its length. */
  writeNatural(value: number): void {
    let bits = value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32);
    this.write(bits, LENGTH_BITS);
    for (let rest = value; bits > 0; bits -= MOST_BITS, rest = Math.floor(rest / CHUNK))
      this.write(rest & (CHUNK - 1), Math.min(bits, MOST_BITS));
  }

  /** The bytes so far, the last padded with zeros. */
  finish(): Uint8Array {
    this.write(0, 7);
    return this.bytes.subarray(0, this.length);
  }

  private grow(): void {
    const larger = new Uint8Array(this.bytes.length * 4);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

/** Reads what `BitSink` wrote. It looks up to four bytes past the last bit, which must exist. */
export class BitSource {
  private position = 0;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** At least the next `MOST_BITS` bits, without moving on. */
  peek(): number {
    return this.view.getInt32(this.position >>> 3, true) >> (this.position & 7);
  }

  skip(bits: number): void {
    this.position += bits;
  }

  read(bits: number): number {
    const value = this.peek() & ((1 << bits) - 1);
    this.position += bits;
    return value;
  }

  readNatural(): number {
    let value = 0;
    for (let bits = this.read(LENGTH_BITS), scale = 1; bits > 0; bits -= MOST_BITS, scale *= CHUNK)
      value += this.read(Math.min(bits, MOST_BITS)) * scale;
    return value;
  }
}
