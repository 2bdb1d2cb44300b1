import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { range } from 'd3-array';
import { InputError } from '@groundshift/diagnostics';
import type { Store } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import { type CasterSettings, readCertificate } from './caster-settings';
import { type Admit, Door } from './door';

const logger = createLogger('caster');

const EVERY_INTERFACE = ['0.0.0.0', '::'];
/** A renewed certificate is taken up within this. */
const CERTIFICATE_REREAD_MS = 600_000;

/** The ports on which one ingest worker takes what receivers push. */
export class Caster {
  private readonly door: Door;
  private readonly servers: Server[] = [];
  private port: number | null = null;
  private rereading?: NodeJS.Timeout;

  constructor(
    private readonly store: Store,
    private readonly settings: CasterSettings,
    private readonly owner: string,
    admit: Admit,
  ) {
    this.door = new Door(store, admit);
  }

  /** Opens only the ports that were asked for, which may be none. */
  async open(): Promise<void> {
    const { host, port, ownPorts } = this.settings;
    try {
      if (port !== undefined || ownPorts) this.offerTls();
      if (port !== undefined) this.port = await this.listen(port, 'Choose another --caster-port');
      for (const own of ownPorts ? range(ownPorts[0], ownPorts[1] + 1) : []) {
        await this.listen(own, 'Choose other GROUNDSHIFT_PUSH_PORTS', own);
      }
    } catch (error) {
      this.close();
      throw error;
    }
    if (this.servers.length > 0) {
      logger.info({ host, port: this.port, ownPorts }, 'The caster is listening');
    }
  }

  /** Tells the API where it listens and whom it has refused. With a lease of 0, that it has stopped. */
  async report(leaseS: number): Promise<void> {
    if (this.servers.length === 0) return;
    const { host, publicHost, publicPort, ownPorts, tlsFiles } = this.settings;
    await this.store.casters.report(this.owner, leaseS, {
      host: publicHost ?? (EVERY_INTERFACE.includes(host) ? null : host),
      port: this.port === null ? null : (publicPort ?? this.port),
      firstOwnPort: ownPorts?.[0] ?? null,
      lastOwnPort: ownPorts?.[1] ?? null,
      tls: tlsFiles !== undefined,
      refusals: this.door.refusals,
    });
  }

  /** Connections that sources have taken stay open. */
  close(): void {
    clearInterval(this.rereading);
    for (const server of this.servers) server.close();
    this.door.close();
  }

  private offerTls(): void {
    const { tlsFiles } = this.settings;
    if (!tlsFiles) return;
    this.door.secureContext = readCertificate(tlsFiles);
    this.rereading = setInterval(() => {
      try {
        this.door.secureContext = readCertificate(tlsFiles);
      } catch (err) {
        logger.warn({ err }, 'The certificate cannot be read anew, so the former one is kept');
      }
    }, CERTIFICATE_REREAD_MS);
  }

  private async listen(port: number, remedy: string, ownPort?: number): Promise<number> {
    const { host } = this.settings;
    // Half open, because a sender may have said all and hung up before its login has been checked.
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      void this.door.receive(socket, ownPort);
    });
    await once(server.listen(port, host), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
      const cause = code === 'EADDRINUSE' ? 'another program has that port' : code;
      const reason = `cannot listen on ${host}:${port} (${cause}). ${remedy}`;
      throw new InputError('address-unusable', reason);
    });
    this.servers.push(server.on('error', (err) => logger.warn({ err }, 'The caster had an error')));
    return (server.address() as AddressInfo).port;
  }
}
