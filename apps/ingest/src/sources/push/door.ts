import { BlockList, isIPv6, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import type { PushSettings } from '@groundshift/contracts';
import { matchesPasswordHash } from '@groundshift/operations';
import { ReceiverLogDecoder } from '@groundshift/receiver-logs';
import {
  DatabaseUnavailableError,
  type PushLogin,
  type Refusal,
  type Store,
} from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import type { Link } from '../streams/stream-source';
import { DoorLimits } from './door-limits';
import { type Answer, type Login, readLogin } from './login';
import { Visit } from './visit';

const logger = createLogger('caster');

/** Enough for a TLS handshake over a poor mobile link. */
const LOGIN_TIME_S = 10;
/** A receiver's frames are at most a few kilobytes long. */
const MOST_BYTES_BEFORE_A_FRAME = 2 ** 16;

/** Gives a connection to its source. False if the source has changed or gone meanwhile. */
export type Admit = (source: PushLogin, link: Link) => Promise<boolean>;

/** Ends a visit. Without a source, it is a matter of the port, which all its sources show. */
class Refused extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly source?: PushLogin,
    readonly answer: Answer = 'forbidden',
  ) {
    super(message);
  }
}

const flood = (): Refused =>
  new Refused(
    'connection-flood',
    'Connections to the port were turned away, because too many came without a login.',
    undefined,
    'busy',
  );

const stranger = (): Refused =>
  new Refused(
    'stranger',
    "A connection to the port named no enabled source. If it was this receiver's, check its mountpoint, its protocol and TLS.",
    undefined,
    'unknown-mountpoint',
  );

const silentSocket = (): Refused =>
  new Refused('silent-socket', `A connection to the port did not log in within ${LOGIN_TIME_S} s.`);

function isAllowed(address: string, { allowed_addresses }: PushSettings): boolean {
  const familyOf = (text: string): 'ipv4' | 'ipv6' => (isIPv6(text) ? 'ipv6' : 'ipv4');
  const allowed = new BlockList();
  for (const entry of allowed_addresses) {
    const [network, prefix] = entry.split('/');
    if (prefix === undefined) allowed.addAddress(network, familyOf(network));
    else allowed.addSubnet(network, Number(prefix), familyOf(network));
  }
  return allowed_addresses.length === 0 || allowed.check(address, familyOf(address));
}

function checkAddress({ address }: Visit, source: PushLogin): void {
  if (isAllowed(address, source.settings)) return;
  const reason = `A connection came from ${address}, which is not among allowed_addresses.`;
  throw new Refused('address-not-allowed', reason, source);
}

function checkTls({ address, isEncrypted }: Visit, source: PushLogin): void {
  if (isEncrypted || !source.settings.tls) return;
  throw new Refused('tls-required', `A connection from ${address} came without TLS.`, source);
}

/** Refuses a connection that takes too long, however it trickles. */
async function within<Result>(
  limitS: number,
  refusal: () => Refused,
  work: () => Promise<Result>,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(refusal()), limitS * 1000);
  });
  try {
    return await Promise.race([work(), timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** Finds out whose each new connection is, and admits or refuses it. */
export class Door {
  /** Absent when TLS is not offered. */
  secureContext?: SecureContext;
  private readonly limits = new DoorLimits();
  private readonly tally = new Map<string, Refusal>();
  private readonly visits = new Set<Visit>();

  constructor(
    private readonly store: Store,
    private readonly admit: Admit,
  ) {}

  /** The latest of each source and code, counted since this worker's start. */
  get refusals(): Refusal[] {
    return [...this.tally.values()];
  }

  /** `ownPort` is given where the port, and not a login, names the source. Never rejects. */
  async receive(socket: Socket, ownPort?: number): Promise<void> {
    const visit = new Visit(socket);
    if (!this.limits.enter(visit.address)) {
      socket.destroy();
      return this.note(flood());
    }
    this.visits.add(visit);
    try {
      await (ownPort === undefined ? this.byLogin(visit) : this.byPort(visit, ownPort));
    } catch (error) {
      if (!visit.socket.writableEnded) visit.end('');
      if (error instanceof Refused) {
        this.limits.refused(visit.address);
        this.note(error);
      } else if (!(error instanceof DatabaseUnavailableError)) {
        logger.error({ err: error }, 'A pushed connection could not be taken');
      }
    } finally {
      this.limits.leave(visit.address);
      this.visits.delete(visit);
    }
  }

  /** Cuts the connections that no source has yet. */
  close(): void {
    for (const { socket } of this.visits) socket.destroy();
  }

  private async byLogin(visit: Visit): Promise<void> {
    const login = await within(LOGIN_TIME_S, silentSocket, () => this.loginOf(visit));
    if (!login) return visit.end('');
    try {
      const source = await this.sourceOf(visit, login);
      if (!(await this.admit(source, visit.link(login)))) return visit.end(login.answer('busy'));
      if (visit.socket.writable) visit.socket.write(login.answer('accepted'));
    } catch (error) {
      visit.end(login.answer(error instanceof Refused ? error.answer : 'busy'));
      throw error;
    }
  }

  /** Undefined if it left without a word, as a load balancer's health check does. */
  private async loginOf(visit: Visit): Promise<Login | undefined> {
    if (!(await visit.greet(this.secureContext)) && !visit.isEncrypted) return undefined;
    do {
      const login = readLogin(visit.received);
      if (login && 'mountpoint' in login) return login;
      if (!login) continue;
      visit.end(login.farewell);
      break;
    } while (await visit.readMore());
    throw stranger();
  }

  private async sourceOf(visit: Visit, login: Login): Promise<PushLogin> {
    const { address } = visit;
    const { kind, mountpoint, password } = login;
    if (!this.limits.mayAsk(address, mountpoint)) throw flood();
    const source = await this.store.casters.loginAt({ mountpoint });
    if (source?.settings.kind !== kind) throw stranger();
    checkAddress(visit, source);
    checkTls(visit, source);
    if (!this.limits.mayTryPassword(address, mountpoint)) {
      const reason = `Logins from ${address} are refused for up to a minute, after too many wrong passwords.`;
      throw new Refused('too-many-attempts', reason, source, 'busy');
    }
    if (!(await matchesPasswordHash(password, source.passwordHash))) {
      const reason = `A login from ${address} had a wrong password.`;
      throw new Refused('wrong-password', reason, source, 'wrong-password');
    }
    this.limits.admitted(address, mountpoint);
    return source;
  }

  /** Such a port has no password, so only a sound frame lets a connection replace the receiver's. */
  private async byPort(visit: Visit, port: number): Promise<void> {
    const { address } = visit;
    if (!this.limits.mayAsk(address, `:${port}`)) throw flood();
    const source = await this.store.casters.loginAt({ port });
    if (!source) throw stranger();
    checkAddress(visit, source);
    const noFrames = (): Refused =>
      new Refused('no-frames', `A connection from ${address} sent no RTCM 3 or UBX.`, source);
    const hasFrame = await within(source.settings.silence_s, noFrames, () =>
      this.awaitFrame(visit),
    );
    if (visit.received.length === 0) return visit.end('');
    checkTls(visit, source);
    if (!hasFrame) throw noFrames();
    this.limits.admitted(address, `:${port}`);
    if (!(await this.admit(source, visit.link()))) visit.end('');
  }

  private async awaitFrame(visit: Visit): Promise<boolean> {
    if (!(await visit.greet(this.secureContext))) return false;
    const decoder = new ReceiverLogDecoder();
    let decoded = 0;
    do {
      decoder.push(visit.received.subarray(decoded));
      decoded = visit.received.length;
      if (decoder.counts.frames > 0) return true;
    } while (decoded < MOST_BYTES_BEFORE_A_FRAME && (await visit.readMore()));
    return false;
  }

  private note({ code, message, source }: Refused): void {
    const sourceId = source?.id ?? null;
    const key = `${sourceId} ${code}`;
    const count = (this.tally.get(key)?.count ?? 0) + 1;
    if (count === 1) logger.warn({ source: sourceId, code }, message);
    this.tally.set(key, { sourceId, code, message, count, last_at: new Date().toISOString() });
  }
}
