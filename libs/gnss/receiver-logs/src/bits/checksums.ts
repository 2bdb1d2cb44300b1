const CRC24Q_POLYNOMIAL = 0x1864cfb;

const CRC24Q_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 16;
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder << 1) ^ (remainder & 0x800000 ? CRC24Q_POLYNOMIAL : 0);
  return remainder;
});

/** The checksum of RTCM 3 and of Galileo's pages. Over data and its checksum it is zero. */
export function crc24q(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let crc = 0;
  for (let at = start; at < end; at++)
    crc = ((crc << 8) & 0xffffff) ^ CRC24Q_TABLE[(crc >> 16) ^ bytes[at]];
  return crc;
}

/** The two checksum bytes of UBX, the first in the high byte. */
export function fletcher8(bytes: Uint8Array, start: number, end: number): number {
  let first = 0;
  let second = 0;
  for (let at = start; at < end; at++) {
    first = (first + bytes[at]) & 0xff;
    second = (second + first) & 0xff;
  }
  return (first << 8) | second;
}
