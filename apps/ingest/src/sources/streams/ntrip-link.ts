import type { Socket } from 'node:net';
import type { NtripSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import type { Ecef } from '@groundshift/geodesy';
import type { AddressGuard } from '@groundshift/outbound';
import { basicAuthorization, type Credentials, isLoginHost } from '../credentials';
import { faultOf } from '../fault';
import { ggaSentence } from './gga';
import {
  type NtripAddress,
  ntripData,
  NtripRedirect,
  ntripRequest,
  type NtripVersion,
} from './ntrip';
import { openSocket } from './open-socket';
import type { Link } from './stream-source';

const MOST_REDIRECTS = 5;
const DEFAULT_PORTS: Record<string, number | undefined> = {
  'http:': 80,
  'https:': 443,
  'ntrip:': 2101,
};
/** A mountpoint that needs a position says yes, and then waits. Others send within a second or two. */
const POSITION_AWAITED_MS = 3000;
/** Casters drop a client whose position is a minute old. */
const POSITION_EVERY_MS = 10_000;

export interface NtripTerms {
  settings: NtripSettings;
  credentials: Credentials;
  guard: AddressGuard;
  version: NtripVersion;
  /** Absent when none is known, or none may be sent. */
  position?: Ecef;
  /** Whether the position goes with the request, and does not wait for a silence. */
  sendsPositionAtOnce: boolean;
}

function urlOf({ host, port, tls, mountpoint }: NtripAddress): URL {
  const authority = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  return new URL(`${tls ? 'https' : 'http'}://${authority}/${mountpoint}`);
}

function redirected(from: NtripAddress, location: string): NtripAddress {
  const url = URL.canParse(location, urlOf(from).href) ? new URL(location, urlOf(from)) : undefined;
  const port = url && DEFAULT_PORTS[url.protocol];
  if (!port || !url.hostname) {
    throw new InputError(
      'caster-refused',
      'The caster redirects to something that is no NTRIP address.',
    );
  }
  const tls = url.protocol === 'https:';
  if (from.tls && !tls) {
    throw new InputError(
      'caster-refused',
      'The caster redirects from TLS to an address without it.',
    );
  }
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  return {
    host,
    port: Number(url.port) || port,
    tls,
    mountpoint: url.pathname.slice(1) + url.search,
  };
}

/** One stream from a caster. It follows redirects, and sends a position where one is awaited. */
export class NtripLink implements Link {
  socket: Socket;
  readonly data = this.follow();
  private positionTimer?: NodeJS.Timeout;

  constructor(private readonly terms: NtripTerms) {
    this.socket = openSocket(terms.settings, terms.guard);
  }

  private async *follow(): AsyncGenerator<Buffer> {
    let address: NtripAddress = this.terms.settings;
    for (let redirects = 0; ; redirects++) {
      try {
        yield* this.ask(address);
        return;
      } catch (error) {
        if (!(error instanceof NtripRedirect)) throw this.explained(error, address);
        if (redirects === MOST_REDIRECTS) {
          throw new InputError(
            'caster-refused',
            `The caster redirects more than ${MOST_REDIRECTS} times.`,
          );
        }
        this.socket.destroy();
        address = redirected(address, error.location);
        this.socket = openSocket(address, this.terms.guard);
      }
    }
  }

  private async *ask(address: NtripAddress): AsyncGenerator<Buffer> {
    const { credentials, version, position, sendsPositionAtOnce } = this.terms;
    const authorization = this.isTrusted(address) ? basicAuthorization(credentials) : undefined;
    const gga = position && sendsPositionAtOnce ? ggaSentence(position, new Date()) : undefined;
    this.socket.write(ntripRequest(address, version, { authorization, gga }));
    let isSending = sendsPositionAtOnce;
    const sendPosition = (): void => {
      if (!position || !this.socket.writable) return;
      isSending = true;
      this.socket.write(`${ggaSentence(position, new Date())}\r\n`);
      this.positionTimer = setTimeout(sendPosition, POSITION_EVERY_MS);
    };
    const onAccepted = (): void => {
      const awaitedMs = Math.min(POSITION_AWAITED_MS, (this.terms.settings.silence_s * 1000) / 2);
      this.positionTimer = setTimeout(sendPosition, isSending ? 0 : awaitedMs);
    };
    try {
      for await (const bytes of ntripData(this.socket, address.mountpoint, onAccepted)) {
        if (!isSending && bytes.length > 0) clearTimeout(this.positionTimer);
        yield bytes;
      }
    } finally {
      clearTimeout(this.positionTimer);
    }
  }

  /** Casters share their load among the ports of one host. */
  private isTrusted(address: NtripAddress): boolean {
    const { settings, credentials } = this.terms;
    return (
      address.host.toLowerCase() === settings.host.toLowerCase() ||
      isLoginHost(credentials, urlOf(address))
    );
  }

  private explained(error: unknown, address: NtripAddress): unknown {
    const { position, settings } = this.terms;
    const { code, message } = faultOf(error) ?? {};
    if (code === 'wrong-password' && !this.isTrusted(address)) {
      const reason = `The caster redirects to ${urlOf(address).origin}, which wants a login and was sent no password. If you trust it, add it to login_hosts.`;
      return new InputError('login-needed', reason);
    }
    if (code !== 'silent' || position || settings.send_position === 'never') return error;
    return new InputError(
      code,
      `${message} If the mountpoint needs a position, give the station coordinates, or the source a position.`,
    );
  }
}
