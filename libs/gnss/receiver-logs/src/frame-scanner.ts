import { crc24q, fletcher8 } from './bits/checksums';
import type { Frame } from './frame';

export const RTCM_PREAMBLE = 0xd3;
const RTCM_HEADER_BYTES = 3;
const RTCM_CHECKSUM_BYTES = 3;
const UBX_SYNC = [0xb5, 0x62];
const UBX_HEADER_BYTES = 6;
const UBX_CHECKSUM_BYTES = 2;
/** Holds an RXM-RAWX of 255 signals. A longer one is noise, which must not stall the stream. */
const LONGEST_UBX_PAYLOAD = 8192;
const NO_FRAME = 0;

export interface FrameListener {
  frame(frame: Frame): void;
  /** Bytes that belong to no sound frame. */
  skipped(bytes: number): void;
  badChecksum(offset: number): void;
}

/** The length that the header at `at` claims, or a length that is needed to read the header. */
function claimedLength(bytes: Uint8Array, at: number): number {
  const left = bytes.length - at;
  if (bytes[at] === RTCM_PREAMBLE) {
    if (left < RTCM_HEADER_BYTES) return RTCM_HEADER_BYTES;
    if (bytes[at + 1] > 3) return NO_FRAME;
    return RTCM_HEADER_BYTES + ((bytes[at + 1] << 8) | bytes[at + 2]) + RTCM_CHECKSUM_BYTES;
  }
  if (bytes[at] !== UBX_SYNC[0] || (left > 1 && bytes[at + 1] !== UBX_SYNC[1])) return NO_FRAME;
  if (left < UBX_HEADER_BYTES) return UBX_HEADER_BYTES;
  const length = bytes[at + 4] | (bytes[at + 5] << 8);
  return length > LONGEST_UBX_PAYLOAD ? NO_FRAME : UBX_HEADER_BYTES + length + UBX_CHECKSUM_BYTES;
}

function checkedFrame(
  bytes: Uint8Array,
  at: number,
  end: number,
  offset: number,
): Frame | undefined {
  if (bytes[at] === RTCM_PREAMBLE) {
    if (crc24q(bytes, at, end) !== 0) return undefined;
    const payload = bytes.subarray(at + RTCM_HEADER_BYTES, end - RTCM_CHECKSUM_BYTES);
    const type = payload.length < 2 ? 0 : (payload[0] << 4) | (payload[1] >> 4);
    return { protocol: 'RTCM 3', type, payload, offset };
  }
  const last = end - UBX_CHECKSUM_BYTES;
  const checksum = (bytes[last] << 8) | bytes[last + 1];
  if (fletcher8(bytes, at + UBX_SYNC.length, last) !== checksum) return undefined;
  const payload = bytes.subarray(at + UBX_HEADER_BYTES, last);
  return { protocol: 'UBX', type: (bytes[at + 2] << 8) | bytes[at + 3], payload, offset };
}

/** Finds the RTCM 3 and UBX frames in bytes that come in any chunks, among anything else. */
export class FrameScanner {
  /** The start of a frame that is not whole yet. */
  private pending = new Uint8Array();
  private pendingOffset = 0;

  constructor(private readonly listener: FrameListener) {}

  push(chunk: Uint8Array): void {
    const bytes = new Uint8Array(this.pending.length + chunk.length);
    bytes.set(this.pending);
    bytes.set(chunk, this.pending.length);
    this.scan(bytes, false);
  }

  /** Returns the offset of the frame that the bytes end inside, if they do. */
  end(): number | undefined {
    return this.scan(this.pending, true);
  }

  private scan(bytes: Uint8Array, isLast: boolean): number | undefined {
    let at = 0;
    let framedBytes = 0;
    let cutOffset: number | undefined;
    while (at < bytes.length) {
      const length = claimedLength(bytes, at);
      const offset = this.pendingOffset + at;
      if (at + length > bytes.length) {
        if (!isLast) break;
        // A false header may claim the sound frames behind it, so the search goes on.
        cutOffset ??= offset;
      } else if (length !== NO_FRAME) {
        const frame = checkedFrame(bytes, at, at + length, offset);
        if (frame) {
          this.listener.frame(frame);
          cutOffset = undefined;
          framedBytes += length;
          at += length;
          continue;
        }
        if (cutOffset === undefined) this.listener.badChecksum(offset);
      }
      at++;
    }
    this.listener.skipped(at - framedBytes);
    this.pending = bytes.slice(at);
    this.pendingOffset += at;
    return cutOffset;
  }
}
