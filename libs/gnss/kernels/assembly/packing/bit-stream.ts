import { addressOf, Bytes, bytes } from '../arrays';

/** Holds the bit length of any safe integer. */
const LENGTH_BITS = 6;
/** With up to 7 pending, this many bits still fit a 64-bit integer. */
const MOST_BITS = 56;
const WORD_BYTES = 8;

export function lowBits(value: u64, bits: i32): u64 {
  return value & ((u64(1) << u64(bits)) - 1);
}

/** Writes bits, the least significant first. */
export class BitSink {
  content: Bytes = bytes(0);
  /** The number of whole bytes. */
  length: i32 = 0;
  private pending: u64 = 0;
  private pendingBits: i32 = 0;

  /** Nothing may be written without room for it. */
  reserve(byteCount: i32): void {
    const needed = this.length + byteCount + 2 * WORD_BYTES;
    if (needed <= this.content.length) return;
    const larger = bytes(2 * needed);
    memory.copy(addressOf(larger, 0), addressOf(this.content, 0), this.length);
    this.content = larger;
  }

  /** `value` must fit `bits`, which is at most `MOST_BITS`. */
  write(value: u64, bits: i32): void {
    const word = this.pending | (value << u64(this.pendingBits));
    const total = this.pendingBits + bits;
    store<u64>(addressOf(this.content, this.length), word);
    this.length += total >> 3;
    this.pending = word >> u64(total & ~7);
    this.pendingBits = total & 7;
  }

  /** Any safe integer that is not negative, preceded by its length. */
  writeNatural(value: u64): void {
    const bits = 64 - i32(clz(value));
    assert(bits <= MOST_BITS, 'A value is too large to be stored');
    this.write(bits, LENGTH_BITS);
    this.write(value, bits);
  }

  /** The bytes so far, the last padded with zeros, and then `padding` bytes of zeros. */
  finish(padding: i32): Uint8Array {
    this.reserve(padding + 1);
    this.write(0, 7);
    this.content.fill(0, this.length, this.length + padding);
    return Uint8Array.wrap(changetype<ArrayBuffer>(this.content), 0, this.length + padding);
  }
}

/** Reads what `BitSink` wrote. */
export class BitSource {
  position: u32 = 0;

  constructor(readonly content: Bytes) {}

  /** Bits beyond the end are arbitrary, so this is called before anything that was read is used. */
  check(isSound: bool): void {
    const isWithin = this.position <= 8 * u32(this.content.length);
    assert(isSound && isWithin, 'The stored observations are damaged');
  }

  read(bits: i32): u64 {
    const value = lowBits(bitsAt(this.content, this.position), bits);
    this.position += bits;
    return value;
  }

  readNatural(): u64 {
    return this.read(i32(this.read(LENGTH_BITS)));
  }

  readCount(most: i32): i32 {
    const count = this.readNatural();
    this.check(count <= u64(most));
    return i32(count);
  }
}

/** At least `MOST_BITS` bits from a position on. */
export function bitsAt(content: Bytes, position: u32): u64 {
  return load<u64>(addressOf(content, position >>> 3)) >> u64(position & 7);
}
