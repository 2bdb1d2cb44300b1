import Bunzip from 'seek-bzip';
import type { ByteStream } from './byte-stream';
import { damaged, truncated } from './container-errors';

const CONTAINER = 'bzip2';
const STREAM_HEADER = /^BZh[1-9]/;
/** The header that allows the largest blocks, so that it suits every block. */
const LARGEST_HEADER = Buffer.from('BZh9');
/** A block holds 900 kB, which even noise does not grow to this. */
const MAX_BLOCK_BYTES = 1_200_000;
const BLOCK_MARK = 0x314159265359n;
const END_MARK = 0x177245385090n;
const MARK_BITS = 48;
const CHECKSUM_BITS = 32;

const endsEarly = (): ReturnType<typeof truncated> => truncated(CONTAINER);

/** Expands a block at a time, each verified by its checksum. Parallel packers join many streams. */
export async function* bunzip2(source: ByteStream): AsyncGenerator<Buffer> {
  while (STREAM_HEADER.test((await source.peek(LARGEST_HEADER.length)).toString('latin1'))) {
    await source.read(LARGEST_HEADER.length, endsEarly);
    let bit = 0;
    for (;;) {
      const window = await source.peek(MAX_BLOCK_BYTES);
      if (markAt(window, bit) === END_MARK) break;
      const { output, endBit } = expandBlock(window, bit, source);
      yield output;
      await source.read(endBit >> 3, endsEarly);
      bit = endBit & 7;
    }
    await source.read(Math.ceil((bit + MARK_BITS + CHECKSUM_BITS) / 8), endsEarly);
  }
  // Surfaces a failure of the source, which would otherwise pass for the end.
  await source.next(1);
}

function expandBlock(
  window: Buffer,
  firstBit: number,
  source: ByteStream,
): { output: Buffer; endBit: number } {
  const input = new BlockInput(Buffer.concat([LARGEST_HEADER, window]));
  let output: Buffer;
  try {
    output = Bunzip.decodeBlock(input, 8 * LARGEST_HEADER.length + firstBit);
  } catch {
    if (input.overran && window.length < MAX_BLOCK_BYTES) throw source.failure ?? endsEarly();
    throw damaged(CONTAINER, 'a block fails its checks');
  }
  // Blocks are not aligned to bytes: the next mark starts within the last byte read, or just after.
  const lastBit = 8 * (input.position - LARGEST_HEADER.length);
  let endBit = lastBit - 7;
  while (endBit < lastBit && ![BLOCK_MARK, END_MARK].includes(markAt(window, endBit))) endBit++;
  return { output, endBit };
}

function markAt(bytes: Buffer, bit: number): bigint {
  const word = Buffer.alloc(8);
  bytes.subarray(bit >> 3).copy(word);
  return BigInt.asUintN(MARK_BITS, word.readBigUInt64BE() >> BigInt(64 - MARK_BITS - (bit & 7)));
}

class BlockInput extends Bunzip.Stream {
  position = 0;
  overran = false;

  constructor(private readonly bytes: Buffer) {
    super();
  }

  override readByte(): number {
    this.overran = this.position >= this.bytes.length;
    if (this.overran) throw endsEarly();
    return this.bytes[this.position++];
  }

  override seek(position: number): void {
    this.position = position;
  }
}
