import { kernels } from '@groundshift/kernels';

/** `GSEB`, for Groundshift epoch block. Then come the version, the payload and a checksum of all. */
const MAGIC = [0x47, 0x53, 0x45, 0x42];
const VERSION = 2;
const HEADER_BYTES = MAGIC.length + 1;
const CHECKSUM_BYTES = 4;

function checksum(bytes: Uint8Array, length: number): number {
  return kernels.adler32(bytes.subarray(0, length));
}

export function sealEnvelope(payload: Uint8Array): Uint8Array {
  const end = HEADER_BYTES + payload.length;
  const bytes = new Uint8Array(end + CHECKSUM_BYTES);
  bytes.set([...MAGIC, VERSION]);
  bytes.set(payload, HEADER_BYTES);
  new DataView(bytes.buffer).setUint32(end, checksum(bytes, end));
  return bytes;
}

export function openEnvelope(bytes: Uint8Array): Uint8Array {
  const end = bytes.length - CHECKSUM_BYTES;
  if (end < HEADER_BYTES || MAGIC.some((byte, at) => bytes[at] !== byte))
    throw new Error('These bytes are not an epoch block');
  const version = bytes[MAGIC.length];
  if (version < 1 || version > VERSION)
    throw new Error(`Epoch block version ${version} needs a newer Groundshift`);
  if (new DataView(bytes.buffer, bytes.byteOffset).getUint32(end) !== checksum(bytes, end))
    throw new Error('The epoch block is damaged: its checksum does not match');
  return bytes.subarray(HEADER_BYTES, end);
}
