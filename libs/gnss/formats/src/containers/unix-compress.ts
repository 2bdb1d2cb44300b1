import type { ByteStream } from './byte-stream';
import { damaged, truncated } from './container-errors';

const CONTAINER = 'Unix compress';
const FIRST_WIDTH = 9;
const MAX_WIDTH = 16;
const WIDTH_MASK = 0x1f;
const BLOCK_MODE = 0x80;
const LITERALS = 256;
const CLEAR_CODE = 256;
const CODES_PER_GROUP = 8;
const OUTPUT_CHUNK_BYTES = 2 ** 18;

/** Expands a `.Z` file. The format has no checksum and no end mark, so a cut goes unseen here. */
export async function* uncompress(source: ByteStream): AsyncGenerator<Buffer> {
  const [, , settings] = await source.read(3, () => truncated(CONTAINER));
  const maxWidth = settings & WIDTH_MASK;
  if (maxWidth < FIRST_WIDTH || maxWidth > MAX_WIDTH) {
    throw damaged(CONTAINER, `codes of ${maxWidth} bits`);
  }
  const decoder = new LzwDecoder(maxWidth, (settings & BLOCK_MODE) !== 0);
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length;) {
      at = decoder.decode(chunk, at);
      yield decoder.takeOutput();
    }
  }
}

/** Lempel-Ziv-Welch with codes that widen, packed from the lowest bit (Welch 1984). */
class LzwDecoder {
  private readonly prefix = new Uint16Array(2 ** MAX_WIDTH);
  private readonly suffix = new Uint8Array(2 ** MAX_WIDTH);
  private readonly length = new Uint32Array(2 ** MAX_WIDTH).fill(1, 0, LITERALS);
  /** With room beyond a chunk for the longest string. */
  private readonly output = Buffer.alloc(OUTPUT_CHUNK_BYTES + 2 ** MAX_WIDTH);
  private written = 0;
  private width = FIRST_WIDTH;
  private nextCode: number;
  private previous = -1;
  private bits = 0;
  private bitCount = 0;
  private codesInGroup = 0;
  private paddingBytes = 0;

  constructor(
    private readonly maxWidth: number,
    private readonly blockMode: boolean,
  ) {
    this.nextCode = blockMode ? CLEAR_CODE + 1 : LITERALS;
  }

  /** Reads until the input is used up or the output is full, and returns where it stopped. */
  decode(input: Buffer, from: number): number {
    let at = from;
    for (; at < input.length && this.written < OUTPUT_CHUNK_BYTES; at++) {
      if (this.paddingBytes > 0) {
        this.paddingBytes--;
        continue;
      }
      this.bits |= input[at] << this.bitCount;
      this.bitCount += 8;
      if (this.bitCount < this.width) continue;
      const code = this.bits & ((1 << this.width) - 1);
      this.bits >>>= this.width;
      this.bitCount -= this.width;
      this.codesInGroup = (this.codesInGroup + 1) % CODES_PER_GROUP;
      if (code === CLEAR_CODE && this.blockMode) this.clear();
      else this.accept(code);
    }
    return at;
  }

  takeOutput(): Buffer {
    const chunk = Buffer.from(this.output.subarray(0, this.written));
    this.written = 0;
    return chunk;
  }

  private accept(code: number): void {
    const { previous, nextCode, output, written } = this;
    if (code > nextCode || (previous < 0 && code >= LITERALS)) {
      throw damaged(CONTAINER, 'an impossible code');
    }
    // The code that is about to be defined stands for the previous string plus its own first byte.
    this.write(code === nextCode ? previous : code);
    if (code === nextCode) output[this.written++] = output[written];
    this.previous = code;
    if (previous < 0 || nextCode === 1 << this.maxWidth) return;
    this.prefix[nextCode] = previous;
    this.suffix[nextCode] = output[written];
    this.length[nextCode] = this.length[previous] + 1;
    if (++this.nextCode === 1 << this.width && this.width < this.maxWidth) {
      this.changeWidth(this.width + 1);
    }
  }

  private write(code: number): void {
    const { prefix, suffix, output } = this;
    let at = (this.written += this.length[code]);
    let link = code;
    for (; link >= LITERALS; link = prefix[link]) output[--at] = suffix[link];
    output[at - 1] = link;
  }

  private clear(): void {
    this.changeWidth(FIRST_WIDTH);
    this.nextCode = CLEAR_CODE + 1;
    this.previous = -1;
  }

  /** `compress` writes codes in groups of eight, and pads the group in which the width changes. */
  private changeWidth(width: number): void {
    const unusedCodes = (CODES_PER_GROUP - this.codesInGroup) % CODES_PER_GROUP;
    this.paddingBytes = (unusedCodes * this.width - this.bitCount) / 8;
    this.bits = this.bitCount = this.codesInGroup = 0;
    this.width = width;
  }
}
