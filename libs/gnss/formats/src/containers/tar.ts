import type { InputError } from '@groundshift/diagnostics';
import type { InputBudget } from '../limits';
import { decodeName } from '../text/encodings';
import { type ArchiveMember, memberName } from './archive-member';
import { ByteStream } from './byte-stream';
import { damaged, truncated } from './container-errors';

// The layout is that of the POSIX ustar header.
const BLOCK_BYTES = 512;
const REGULAR_FILE_TYPES = ['0', ''];
const GNU_LONG_NAME = 'L';
const PAX_ATTRIBUTES = 'x';

const endsEarly = (): InputError => truncated('tar');

/** The regular files of a tar archive. Links and folders hold no data and are passed over. */
export async function* tarMembers(
  source: ByteStream,
  budget: InputBudget,
): AsyncGenerator<ArchiveMember> {
  let longName: string | undefined;
  for (;;) {
    const header = await source.read(BLOCK_BYTES, endsEarly);
    if (header.every((byte) => byte === 0)) break;
    const sizeBytes = Number(`0o${field(header, 124, 12).trim()}`);
    if (Number.isNaN(sizeBytes)) throw damaged('tar', 'a member has no size');
    const content = new ByteStream(source.take(sizeBytes, endsEarly));
    const type = field(header, 156, 1);
    if (REGULAR_FILE_TYPES.includes(type)) {
      budget.spendMember();
      yield { name: memberName(longName ?? field(header, 0, 100)), content };
    }
    longName = await nameForNextMember(type, content);
    await content.skipRest();
    await source.read((BLOCK_BYTES - (sizeBytes % BLOCK_BYTES)) % BLOCK_BYTES, endsEarly);
  }
  // A compressor around the archive verifies its checksum only at its own end.
  await source.skipRest();
}

async function nameForNextMember(type: string, content: ByteStream): Promise<string | undefined> {
  if (type !== GNU_LONG_NAME && type !== PAX_ATTRIBUTES) return undefined;
  const text = field(await content.peek(4 * BLOCK_BYTES), 0, 4 * BLOCK_BYTES);
  return type === GNU_LONG_NAME ? text : /^\d+ path=(.*)$/m.exec(text)?.[1];
}

function field(block: Buffer, start: number, length: number): string {
  return decodeName(block.subarray(start, start + length)).split('\0')[0];
}
