import { lookup as systemLookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { InputError } from '@groundshift/diagnostics';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [Address, number];

/** Finds every address of a host name. */
export type Resolver = (host: string) => Promise<{ address: string; family: number }[]>;

const ALLOWED_ADDRESSES_VARIABLE = 'GROUNDSHIFT_ALLOWED_ADDRESSES';

/** Neither holds the link-local range, where cloud machines are handed their credentials. */
const NAMED_RANGES = new Map([
  ['loopback', ['127.0.0.0/8', '::1/128']],
  ['private', ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '100.64.0.0/10', 'fc00::/7']],
]);
/** The only part of IPv6 that is given out for the Internet. */
const GLOBAL_UNICAST = ipaddr.parseCIDR('2000::/3');
/** An IPv6-only network reaches IPv4 hosts under this prefix (RFC 6052). */
const TRANSLATED = ipaddr.parseCIDR('64:ff9b::/96');

/** A target that the operator has not allowed. Trying again does not help. */
export class RefusedAddressError extends InputError {
  constructor(host: string) {
    super(
      'address-refused',
      `${host} is a private, loopback or reserved address. The operator can allow it in ${ALLOWED_ADDRESSES_VARIABLE}.`,
    );
  }
}

function isWithin(address: Address, range: Range): boolean {
  return address.kind() === range[0].kind() && address.match(range);
}

/** An IPv4 address that is wrapped in an IPv6 one is judged as itself. */
function unwrapped(text: string): Address {
  const address = ipaddr.process(text.replace(/%.*/, ''));
  if (!isWithin(address, TRANSLATED)) return address;
  return ipaddr.fromByteArray(address.toByteArray().slice(-4));
}

function isPublic(address: Address): boolean {
  const allocated = address.kind() === 'ipv4' || isWithin(address, GLOBAL_UNICAST);
  return allocated && address.range() === 'unicast';
}

function parseRange(entry: string): Range {
  const [address] = entry.split('/');
  const range = entry.includes('/') ? entry : `${entry}/${isIP(entry) === 4 ? 32 : 128}`;
  if (isIP(address) !== 0 && ipaddr.isValidCIDR(range)) return ipaddr.parseCIDR(range);
  throw new InputError(
    'invalid-configuration',
    `${ALLOWED_ADDRESSES_VARIABLE} is not valid: "${entry}" is not an address, a range like 10.1.0.0/16, "private" or "loopback"`,
  );
}

/** Keeps connections to targets that users name off the operator's own network. */
export class AddressGuard {
  private readonly allowed: Range[];

  /** `allowed` lists addresses, ranges, `private` and `loopback`, separated by commas. */
  constructor(
    allowed = '',
    private readonly resolve: Resolver = (host) => systemLookup(host, { all: true }),
  ) {
    const entries = allowed.split(/[\s,]+/).filter((entry) => entry !== '');
    this.allowed = entries.flatMap((entry) => NAMED_RANGES.get(entry) ?? entry).map(parseRange);
  }

  static fromEnvironment(environment: NodeJS.ProcessEnv = process.env): AddressGuard {
    return new AddressGuard(environment[ALLOWED_ADDRESSES_VARIABLE]);
  }

  /** Text that is not an IP address is never permitted. */
  permits(text: string): boolean {
    if (isIP(text) === 0) return false;
    const address = unwrapped(text);
    return isPublic(address) || this.allowed.some((range) => isWithin(address, range));
  }

  /** Refuses what shows without a name server, for when a target is entered. */
  checkHost(host: string): void {
    const bare = withoutBrackets(host);
    const address = /(^|\.)localhost\.?$/i.test(bare) ? '127.0.0.1' : bare;
    if (isIP(address) !== 0 && !this.permits(address)) throw new RefusedAddressError(host);
  }

  /**
   * Options for `net.connect`, `tls.connect` and `http.request`. The socket gets the very addresses
   * that were checked, so a name cannot change its answer in between. The look-up alone would not
   * do, since Node skips it for a literal address.
   */
  connectionOptions(host: string): { host: string; lookup: LookupFunction } {
    this.checkHost(host);
    return { host: withoutBrackets(host), lookup: this.lookup };
  }

  /** The permitted addresses of a name. */
  async addressesOf(host: string): ReturnType<Resolver> {
    const permitted = (await this.resolve(host)).filter(({ address }) => this.permits(address));
    if (permitted.length === 0) throw new RefusedAddressError(host);
    return permitted;
  }

  private readonly lookup: LookupFunction = (host, { all }, answer) => {
    this.addressesOf(host).then(
      (found) => (all ? answer(null, found) : answer(null, found[0].address, found[0].family)),
      (error: Error) => answer(error, ''),
    );
  };
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}
