import { LRUCache } from 'lru-cache';

const MINUTE_MS = 60_000;
/** A receiver with a mistyped password tries about once in ten seconds. */
const WRONG_PASSWORDS_PER_MINUTE = 10;
const REFUSALS_PER_MINUTE = 120;
/** A whole site behind one address may reconnect at once. */
const MOST_UNIDENTIFIED_PER_ADDRESS = 250;
const MOST_UNIDENTIFIED = 2000;
const REMEMBERED = 20_000;

/**
 * Limits what those who have not logged in can cost. Mobile NAT puts receivers and strangers behind
 * one address, so an address's refusals never shut out a login that has succeeded from it.
 */
export class DoorLimits {
  private readonly unidentified = new Map<string, number>();
  private unidentifiedInAll = 0;
  private readonly counts = new LRUCache<string, { count: number; sinceMs: number }>({
    max: REMEMBERED,
  });
  private readonly known = new LRUCache<string, true>({ max: REMEMBERED });

  constructor(private readonly nowMs = (): number => performance.now()) {}

  /** Whether there is room for one more connection that has not logged in. If so, call `leave` later. */
  enter(address: string): boolean {
    const count = this.unidentified.get(address) ?? 0;
    if (count >= MOST_UNIDENTIFIED_PER_ADDRESS || this.unidentifiedInAll >= MOST_UNIDENTIFIED) {
      return false;
    }
    this.unidentified.set(address, count + 1);
    this.unidentifiedInAll++;
    return true;
  }

  leave(address: string): void {
    const count = (this.unidentified.get(address) ?? 1) - 1;
    if (count > 0) this.unidentified.set(address, count);
    else this.unidentified.delete(address);
    this.unidentifiedInAll--;
  }

  /** Whether an address may ask for a source, which costs a look in the database. */
  mayAsk(address: string, name: string): boolean {
    return this.known.has(`${address} ${name}`) || this.recent(address) < REFUSALS_PER_MINUTE;
  }

  /** Counts the attempt before the password is checked, so that many at once gain nothing. */
  mayTryPassword(address: string, name: string): boolean {
    return this.count(`${address} ${name}`) <= WRONG_PASSWORDS_PER_MINUTE;
  }

  refused(address: string): void {
    this.count(address);
  }

  admitted(address: string, name: string): void {
    this.known.set(`${address} ${name}`, true);
    this.counts.delete(`${address} ${name}`);
  }

  private recent(key: string): number {
    const entry = this.counts.get(key);
    return entry && this.nowMs() - entry.sinceMs < MINUTE_MS ? entry.count : 0;
  }

  private count(key: string): number {
    const count = this.recent(key) + 1;
    const sinceMs = count > 1 ? this.counts.get(key)?.sinceMs : undefined;
    this.counts.set(key, { count, sinceMs: sinceMs ?? this.nowMs() });
    return count;
  }
}
