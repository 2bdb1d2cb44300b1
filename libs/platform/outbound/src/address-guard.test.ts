import { describe, expect, it } from 'vitest';
import { AddressGuard, RefusedAddressError } from './address-guard';

// Nothing here opens a connection or asks a name server.
const resolvingTo =
  (...addresses: string[]) =>
  async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));

describe('the address guard', () => {
  const guard = new AddressGuard();

  it.each([
    '127.0.0.1',
    '127.255.0.9',
    '0.0.0.0',
    '10.1.2.3',
    '172.31.0.1',
    '192.168.1.1',
    '100.64.0.1',
    '169.254.1.1',
    '224.0.0.1',
    '255.255.255.255',
    '198.18.0.1',
    '::1',
    '::',
    'fe80::1%eth0',
    'fd12::1',
    'fec0::1',
    'ff02::1',
    '::ffff:127.0.0.1',
    '::ffff:a01:203',
    '::7f00:1',
    '64:ff9b::a01:203',
    '2002:7f00:1::',
    'example.org',
    '',
  ])('refuses %j', (address) => expect(guard.permits(address)).toBe(false));

  it.each([
    '93.184.216.34',
    '172.32.0.1',
    '2a00:1450::1',
    '::ffff:93.184.216.34',
    '64:ff9b::5db8:d822',
  ])('permits %s', (address) => expect(guard.permits(address)).toBe(true));

  it.each(['localhost', 'a.LOCALHOST.', '[::1]', '2130706433', '0x7f.1', '0177.0.0.1'])(
    'refuses a URL with the host %s',
    (host) => {
      expect(() => guard.checkHost(new URL(`http://${host}/`).hostname)).toThrow(
        RefusedAddressError,
      );
    },
  );

  it('permits what the operator allows, and no more', () => {
    const permitted = (allowed: string) =>
      ['127.0.0.1', '::1', '10.1.0.5', '10.2.0.5', '169.254.1.1'].filter((address) =>
        new AddressGuard(allowed).permits(address),
      );
    expect(permitted('loopback')).toEqual(['127.0.0.1', '::1']);
    expect(permitted('private')).toEqual(['10.1.0.5', '10.2.0.5']);
    expect(permitted('10.1.0.0/16, ::1')).toEqual(['::1', '10.1.0.5']);
  });

  it.each(['yes', '10.0.0.0/33', '10/8'])('names the faulty setting %s', (entry) => {
    expect(() => new AddressGuard(entry)).toThrow(`"${entry}" is not an address`);
  });

  it('hands out only the permitted addresses of a name', async () => {
    const mixed = new AddressGuard('', resolvingTo('10.0.0.1', '93.184.216.34', '::1'));
    expect(await mixed.addressesOf('mixed.test')).toEqual([
      { address: '93.184.216.34', family: 4 },
    ]);
    await expect(
      new AddressGuard('', resolvingTo('10.0.0.1')).addressesOf('inner.test'),
    ).rejects.toThrow(RefusedAddressError);
  });
});
