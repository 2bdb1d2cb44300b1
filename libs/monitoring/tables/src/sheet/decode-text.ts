export interface DecodedText {
  text: string;
  /** Set when nothing in the bytes names their encoding, so that it had to be judged. */
  assumedEncoding?: 'GBK' | 'Latin-1';
}

const SNIFFED_BYTES = 512;

function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, the zero high bytes of digits and separators give UTF-16 away.
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const isMostlyZero = (parity: number): boolean =>
    head.filter((byte, at) => byte === 0 && at % 2 === parity).length > head.length / 4;
  if (isMostlyZero(1)) return 'utf-16le';
  return isMostlyZero(0) ? 'utf-16be' : undefined;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Chinese characters are pairs of high bytes; accented letters stand among ASCII ones. */
function looksChinese(latin1: string): boolean {
  const runs = latin1.match(/[^\0-\x7f]+/g) ?? [];
  const paired = latin1.match(/(?<![a-z]|[^\0-\x7f])(?:[^\0-\x7f]{2})+(?![^\0-\x7f])/g) ?? [];
  return paired.length * 2 > runs.length;
}

/** Text as editors and spreadsheets save it: UTF-8, UTF-16, GBK or Latin-1 (Windows-1252). */
export function decodeText(bytes: Uint8Array): DecodedText {
  const wide = wideEncoding(bytes);
  const text = wide ? new TextDecoder(wide).decode(bytes) : decodeStrictly(bytes, 'utf-8');
  if (text !== undefined) return { text };
  // Only when streaming does Node 20 map the curly quotes that stand for minutes and seconds.
  const latin1 = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  const chinese = looksChinese(latin1) ? decodeStrictly(bytes, 'gb18030') : undefined;
  return chinese === undefined
    ? { text: latin1, assumedEncoding: 'Latin-1' }
    : { text: chinese, assumedEncoding: 'GBK' };
}
