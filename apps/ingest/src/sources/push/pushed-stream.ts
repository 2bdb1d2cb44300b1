import { EventEmitter, once } from 'node:events';
import type { PushSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { type Link, StreamSource } from '../streams/stream-source';

/** Takes the connections that a receiver makes, each in place of the one before. */
export class PushedStream extends StreamSource<PushSettings> {
  protected override readonly peer = 'receiver';
  private readonly arrivals = new EventEmitter();
  private newest?: Link;
  private waiting?: Link;

  /** Behind mobile NAT a connection dies unnoticed, so the old one must not keep the new one out. */
  offer(link: Link): void {
    const reason =
      'The receiver connected anew while its connection was open. If this repeats, two receivers may share the login.';
    this.newest?.socket.destroy(new InputError('connection-replaced', reason));
    this.newest = this.waiting = link;
    this.arrivals.emit('link');
  }

  override async stop(): Promise<void> {
    await super.stop();
    this.waiting?.socket.destroy();
  }

  protected async open(): Promise<Link> {
    while (!this.waiting) await once(this.arrivals, 'link', { signal: this.signal });
    const link = this.waiting;
    this.waiting = undefined;
    return link;
  }

  protected pauseS(): number {
    return 0;
  }
}
