/** The beginning of some bytes as text, and a way to read on from any place in it. */
export interface Preview {
  text: string;
  from(position: number): AsyncIterable<Buffer>;
}

/** Reads for as long as `needsMore` says, or to the end, and loses nothing. */
export async function lookAhead(
  bytes: AsyncIterable<Buffer>,
  needsMore: (text: string) => boolean,
): Promise<Preview> {
  const chunks = bytes[Symbol.asyncIterator]();
  let text = '';
  while (needsMore(text)) {
    const next = await chunks.next();
    if (next.done) break;
    text += next.value.toString('latin1');
  }
  async function* from(position: number): AsyncGenerator<Buffer> {
    yield Buffer.from(text.slice(position), 'latin1');
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return { text, from };
}
