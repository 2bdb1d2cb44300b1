/** The checksum was right, but the content is not what the message's type promises. */
export class MalformedMessage extends Error {
  override readonly name = 'MalformedMessage';
}

/** With up to 7 bits of the first byte already read, this many still fit a 32-bit integer. */
const WORD_BITS = 24;

/** Reads fields of up to 53 bits, the most significant bit first. */
export class BitReader {
  constructor(
    private readonly bytes: Uint8Array,
    private position = 0,
  ) {}

  /** Throws unless this many bits are left. */
  require(bits: number): void {
    if (this.position + bits > this.bytes.length * 8) throw new MalformedMessage('it is too short');
  }

  skip(bits: number): void {
    this.position += bits;
  }

  unsigned(bits: number): number {
    if (bits > WORD_BITS)
      return this.unsigned(bits - WORD_BITS) * (1 << WORD_BITS) + this.unsigned(WORD_BITS);
    this.require(bits);
    const { bytes, position } = this;
    const end = position + bits;
    let word = 0;
    for (let at = position >> 3; at << 3 < end; at++) word = (word << 8) | bytes[at];
    this.position = end;
    return (word >>> (-end & 7)) & ((1 << bits) - 1);
  }

  signed(bits: number): number {
    return twosComplement(this.unsigned(bits), bits);
  }

  /** A signed field whose lowest value stands for "none", which becomes NaN. */
  optional(bits: number): number {
    const shift = 32 - bits;
    const value = this.unsigned(bits) << shift;
    return value === 1 << 31 ? NaN : value >> shift;
  }

  /** Latin-1 characters after a byte that counts them. */
  text(): string {
    const codes = Array.from({ length: this.unsigned(8) }, () => this.unsigned(8));
    return String.fromCharCode(...codes);
  }
}

export function twosComplement(value: number, bits: number): number {
  return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
}
