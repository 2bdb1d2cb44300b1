import { isUtf8 } from 'node:buffer';

/** Chinese text in GBK has its high bytes in pairs; accents in Latin-1 nearly always stand alone. */
const PAIRED_HIGH_BYTES = /^(?:[^\x80-\xff]|[\xa1-\xfe]{2})*$/;

/** A short name in UTF-8, GBK or Latin-1: neither RINEX nor zip says which. */
export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const latin1 = bytes.toString('latin1');
  return PAIRED_HIGH_BYTES.test(latin1) ? new TextDecoder('gbk').decode(bytes) : latin1;
}

/** Recognises UTF-16 by its byte-order mark, or by the zero in every other byte of plain text. */
export function utf16Encoding(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const start = head.toString('latin1', 0, 32).replaceAll('\0', '\x80');
  if (/^(\xff\xfe)?([\s -~]\x80){15}/.test(start)) return 'utf-16le';
  if (/^(\xfe\xff)?(\x80[\s -~]){15}/.test(start)) return 'utf-16be';
  return undefined;
}

export async function* toUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}
