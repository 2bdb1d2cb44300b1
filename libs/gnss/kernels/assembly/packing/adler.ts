import { Bytes } from '../arrays';

const MODULUS: u32 = 65_521;
/** The sums stay 32-bit integers over this many bytes. */
const RUN = 5552;

/** Adler-32 (RFC 1950). */
export function adler32(content: Bytes): u32 {
  let low: u32 = 1;
  let high: u32 = 0;
  for (let at = 0; at < content.length;) {
    for (const end = min(at + RUN, content.length); at < end; at++) {
      low += u32(content[at]);
      high += low;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return (high << 16) | low;
}
