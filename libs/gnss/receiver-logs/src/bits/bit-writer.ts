import type { BitReader } from './bit-reader';

const WORD_BITS = 24;
const WORD = 1 << WORD_BITS;

/** Writes what `BitReader` reads. */
export class BitWriter {
  private readonly bytes: number[] = [];
  private pending = 0;
  private pendingBits = 0;

  /** The low bits of an integer; a negative one in two's complement. */
  write(value: number, bits: number): this {
    if (bits > WORD_BITS)
      return this.write(Math.floor(value / WORD), bits - WORD_BITS).write(value, WORD_BITS);
    this.pending = (this.pending << bits) | (value & ((1 << bits) - 1));
    for (this.pendingBits += bits; this.pendingBits >= 8; this.pendingBits -= 8)
      this.bytes.push((this.pending >> (this.pendingBits - 8)) & 0xff);
    return this;
  }

  /** Rounds the value. NaN, or one that does not fit, is written as "none". */
  optional(value: number, bits: number): this {
    const limit = 1 << (bits - 1);
    const rounded = Math.round(value);
    return this.write(Math.abs(rounded) < limit ? rounded : -limit, bits);
  }

  text(text: string): this {
    this.write(text.length, 8);
    for (let at = 0; at < text.length; at++) this.write(text.charCodeAt(at), 8);
    return this;
  }

  copy(source: BitReader, bits: number): this {
    for (let left = bits; left > 0; left -= WORD_BITS)
      this.write(source.unsigned(Math.min(left, WORD_BITS)), Math.min(left, WORD_BITS));
    return this;
  }

  /** The bytes, the last padded with zeros. */
  finish(): Uint8Array {
    this.write(0, -this.pendingBits & 7);
    return Uint8Array.from(this.bytes);
  }
}
