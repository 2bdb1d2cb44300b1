import { InputError } from '@groundshift/diagnostics';

/** A size with its extensions is far shorter. */
const LONGEST_SIZE_LINE = 1024;
const SIZE_LINE = /^([0-9a-f]{1,8})\s*(;.*)?$/i;
const LINE_FEED = 0x0a;

function badChunk(): InputError {
  return new InputError('bad-chunk', "The caster's chunked encoding is broken.");
}

/** Undoes HTTP's chunked encoding (RFC 9112, 7.1), handing on each byte as soon as it comes. */
export async function* unchunked(encoded: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let remaining = 0;
  let line = '';
  for await (const bytes of encoded) {
    for (let at = 0; at < bytes.length;) {
      if (remaining > 0) {
        const data = bytes.subarray(at, at + remaining);
        at += data.length;
        remaining -= data.length;
        yield data;
        continue;
      }
      const lineEnd = bytes.indexOf(LINE_FEED, at);
      const next = lineEnd < 0 ? bytes.length : lineEnd + 1;
      line += bytes.toString('latin1', at, next);
      at = next;
      if (line.length > LONGEST_SIZE_LINE) throw badChunk();
      if (lineEnd < 0) continue;
      const text = line.trim();
      line = '';
      if (text === '') continue;
      const size = SIZE_LINE.exec(text)?.[1];
      if (size === undefined) throw badChunk();
      remaining = parseInt(size, 16);
      if (remaining === 0) return;
    }
  }
}
