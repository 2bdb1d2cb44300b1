import type { Socket } from 'node:net';
import { type SecureContext, TLSSocket } from 'node:tls';
import { unchunked } from '../streams/chunked-body';
import type { Link } from '../streams/stream-source';

/** A TLS record of type handshake, and of major version 3 (RFC 8446, 5.1). */
const TLS_GREETING = Buffer.of(0x16, 0x03);
/** Time for a last answer to leave before the socket is destroyed. */
const GOODBYE_MS = 1000;

/** A connection from its start until it has named its source. Nothing that it sends is lost. */
export class Visit {
  /** An IPv4 address that reached an IPv6 socket is given as itself. */
  readonly address: string;
  /** All that it has sent so far. */
  received = Buffer.alloc(0);

  constructor(public socket: Socket) {
    this.address = (socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, '');
    // Errors reach whoever reads. Until someone does, they must not end the process.
    socket.on('error', () => undefined);
  }

  get isEncrypted(): boolean {
    return this.socket instanceof TLSSocket;
  }

  /** Reads the first bytes, and goes on under TLS if they begin its handshake. */
  async greet(secureContext: SecureContext | undefined): Promise<boolean> {
    while (this.received.length < TLS_GREETING.length) if (!(await this.readMore())) return false;
    const greeting = this.received.subarray(0, TLS_GREETING.length);
    if (!secureContext || !greeting.equals(TLS_GREETING)) return true;
    this.socket.unshift(this.received);
    this.received = Buffer.alloc(0);
    this.socket = new TLSSocket(this.socket, { isServer: true, secureContext });
    this.socket.on('error', () => undefined);
    return this.readMore();
  }

  /** False if the connection has ended instead. */
  async readMore(): Promise<boolean> {
    const { socket } = this;
    for (;;) {
      const bytes = socket.read() as Buffer | null;
      if (bytes) {
        this.received = Buffer.concat([this.received, bytes]);
        return true;
      }
      if (socket.destroyed || socket.readableEnded) return false;
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          socket.off('readable', wake).off('end', wake).off('close', wake);
          resolve();
        };
        // A sender that hangs up leaves the socket half open, so it ends without closing.
        socket.on('readable', wake).on('end', wake).on('close', wake);
      });
    }
  }

  /** The connection's data, which begins after a login of `length` bytes. */
  link({ length = 0, isChunked = false } = {}): Link {
    const { socket } = this;
    const early = this.received.subarray(length);
    async function* body(): AsyncGenerator<Buffer> {
      yield early;
      if (!socket.readableEnded) yield* socket;
    }
    return { socket, data: isChunked ? unchunked(body()) : body() };
  }

  end(lastWords: string): void {
    this.socket.end(lastWords).resume();
    setTimeout(() => this.socket.destroy(), GOODBYE_MS).unref();
  }
}
