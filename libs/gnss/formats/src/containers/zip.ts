import { crc32 } from 'node:zlib';
import { InputError } from '@groundshift/diagnostics';
import type { InputBudget } from '../limits';
import { decodeName } from '../text/encodings';
import { type ArchiveMember, memberName } from './archive-member';
import { ByteStream } from './byte-stream';
import { bunzip2 } from './bzip2';
import { damaged, truncated } from './container-errors';
import { inflateZipMember } from './deflate';

// The layout is that of PKWARE's APPNOTE.TXT, sections 4.3 and 4.5.3.
const LOCAL_HEADER = 0x04034b50;
const DESCRIPTOR = 0x08074b50;
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const LOCAL_HEADER_BYTES = 30;
const ENCRYPTED = 1;
const SIZES_FOLLOW_DATA = 8;
const ZIP64_FIELD = 1;
const SIZE_IS_IN_ZIP64_FIELD = 0xffffffff;
const Method = { stored: 0, deflate: 8, bzip2: 12 };
const SEARCH_WINDOW_BYTES = 2 ** 16;
const DESCRIPTOR_START_BYTES = 12;

interface LocalHeader {
  name: string;
  method: number;
  encrypted: boolean;
  zip64: boolean;
  /** Absent when the archive was written as a stream: a descriptor then follows the data. */
  stated?: { checksum: number; packedBytes: number };
}

const endsEarly = (): InputError => truncated('zip');

/** Walks the local headers, so that an archive is read as it arrives and a cut one as far as it goes. */
export async function* zipMembers(
  source: ByteStream,
  budget: InputBudget,
): AsyncGenerator<ArchiveMember> {
  for (let header; (header = await readLocalHeader(source));) {
    const { stated } = header;
    const packed = stated ? new ByteStream(source.take(stated.packedBytes, endsEarly)) : source;
    const content = new ByteStream(verifiedContent(header, packed), (bytes) =>
      budget.spendExpanded(bytes),
    );
    try {
      budget.spendMember();
      if (!header.name.endsWith('/')) yield { name: memberName(header.name), content };
      // Without a stated size, only expanding a member shows where the next one starts.
      await (stated ? packed : content).skipRest();
    } finally {
      await content.close();
    }
  }
}

async function readLocalHeader(source: ByteStream): Promise<LocalHeader | undefined> {
  const signature = (await source.read(4, endsEarly)).readUInt32LE();
  if (signature === DIRECTORY_ENTRY || signature === DIRECTORY_END) return undefined;
  if (signature !== LOCAL_HEADER) throw damaged('zip', 'no header where a member should start');
  const fixed = await source.read(LOCAL_HEADER_BYTES - 4, endsEarly);
  const name = decodeName(await source.read(fixed.readUInt16LE(22), endsEarly));
  const zip64 = findField(await source.read(fixed.readUInt16LE(24), endsEarly), ZIP64_FIELD);
  const flags = fixed.readUInt16LE(2);
  let packedBytes = fixed.readUInt32LE(14);
  if (packedBytes === SIZE_IS_IN_ZIP64_FIELD && zip64 && zip64.length >= 16) {
    packedBytes = Number(zip64.readBigUInt64LE(8));
  }
  return {
    name,
    method: fixed.readUInt16LE(4),
    encrypted: (flags & ENCRYPTED) !== 0,
    zip64: zip64 !== undefined,
    stated:
      flags & SIZES_FOLLOW_DATA ? undefined : { checksum: fixed.readUInt32LE(10), packedBytes },
  };
}

function findField(fields: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= fields.length;) {
    const end = at + 4 + fields.readUInt16LE(at + 2);
    if (fields.readUInt16LE(at) === id) return fields.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}

async function* verifiedContent(header: LocalHeader, packed: ByteStream): AsyncGenerator<Buffer> {
  let checksum = 0;
  for await (const chunk of expand(header, packed)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  const expected = header.stated?.checksum ?? (await readDescriptor(packed, header.zip64));
  if (checksum !== expected) throw damaged('zip', 'wrong checksum');
}

function expand(header: LocalHeader, packed: ByteStream): AsyncIterable<Buffer> {
  const { method, encrypted, stated } = header;
  if (encrypted) {
    throw new InputError('unsupported-format', 'The file needs a password. Unpack it first.');
  }
  if (method === Method.deflate) return inflateZipMember(packed);
  if (method === Method.stored) return stated ? packed : upToDescriptor(packed);
  if (method === Method.bzip2) {
    return bunzip2(stated ? packed : new ByteStream(upToDescriptor(packed)));
  }
  const reason = `Zip compression method ${method} is not supported. Unpack the file first.`;
  throw new InputError('unsupported-format', reason);
}

/** The bytes before the first descriptor that states their number. */
async function* upToDescriptor(source: ByteStream): AsyncGenerator<Buffer> {
  for (let passed = 0; ;) {
    const window = await source.peek(SEARCH_WINDOW_BYTES);
    const searched = window.length - DESCRIPTOR_START_BYTES + 1;
    if (searched < 1) throw source.failure ?? endsEarly();
    const isDescriptor = (at: number): boolean =>
      window.readUInt32LE(at) === DESCRIPTOR && window.readUInt32LE(at + 8) === (passed + at) >>> 0;
    let length = 0;
    while (length < searched && !isDescriptor(length)) length++;
    yield await source.read(length, endsEarly);
    if (length < searched) return;
    passed += length;
  }
}

/** Reads past a descriptor, whose signature is optional, and returns its checksum. */
async function readDescriptor(source: ByteStream, zip64: boolean): Promise<number> {
  let checksum = (await source.read(4, endsEarly)).readUInt32LE();
  if (checksum === DESCRIPTOR) checksum = (await source.read(4, endsEarly)).readUInt32LE();
  await source.read(zip64 ? 16 : 8, endsEarly);
  return checksum;
}
