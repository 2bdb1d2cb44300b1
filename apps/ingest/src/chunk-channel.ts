import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';

type Answer = { chunk?: Uint8Array } | { error: unknown };

/** Offers chunks to a worker thread, one whenever it asks, so that a large file is never held whole. */
export function offerChunks(chunks: AsyncIterator<Uint8Array>): {
  port: MessagePort;
  close(): void;
} {
  const { port1: own, port2: port } = new MessageChannel();
  const answer = (message: Answer): void => own.postMessage(message);
  own.on('message', () => {
    chunks.next().then(
      (next) => answer({ chunk: next.done ? undefined : next.value }),
      (error: unknown) => answer({ error }),
    );
  });
  return { port, close: () => own.close() };
}

export async function* takeChunks(port: MessagePort): AsyncGenerator<Uint8Array> {
  for (;;) {
    port.postMessage('next');
    const [answer] = (await once(port, 'message')) as [Answer];
    if ('error' in answer) throw answer.error;
    if (!answer.chunk) return;
    yield answer.chunk;
  }
}
