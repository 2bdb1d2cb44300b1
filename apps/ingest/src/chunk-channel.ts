import { on } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';

type Answer = { chunk?: Uint8Array } | { error: unknown };

/** Offers chunks to a worker thread, one ahead of it, so that it seldom waits and a large file is never held whole. */
export function offerChunks(chunks: AsyncIterator<Uint8Array>): {
  port: MessagePort;
  close(): void;
} {
  const { port1: own, port2: port } = new MessageChannel();
  const sendNext = (): void => {
    const answer = (message: Answer): void => own.postMessage(message);
    chunks.next().then(
      (next) => answer({ chunk: next.done ? undefined : next.value }),
      (error: unknown) => answer({ error }),
    );
  };
  own.on('message', sendNext);
  sendNext();
  return { port, close: () => own.close() };
}

export async function* takeChunks(port: MessagePort): AsyncGenerator<Uint8Array> {
  for await (const [answer] of on(port, 'message') as AsyncIterable<[Answer]>) {
    if ('error' in answer) throw answer.error;
    if (!answer.chunk) return;
    port.postMessage('next');
    yield answer.chunk;
  }
}
