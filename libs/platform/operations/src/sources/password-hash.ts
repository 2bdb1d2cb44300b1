import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** About 10 ms, since hundreds of receivers log in at once after an outage. */
const SCRYPT_COST = 2 ** 12;
const SALT_BYTES = 16;
const HASH_BYTES = 32;

function derive(password: string, salt: Buffer, cost: number): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password, salt, HASH_BYTES, { cost }, (error, hash) =>
      error ? reject(error) : resolve(hash),
    ),
  );
}

/** `scrypt:COST:SALT:HASH`. A receiver's password is only ever compared, so it need not be kept. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  const hash = await derive(password, salt, SCRYPT_COST);
  return ['scrypt', SCRYPT_COST, salt.toString('hex'), hash.toString('hex')].join(':');
}

export async function matchesPasswordHash(password: string, stored: string): Promise<boolean> {
  const [, cost, salt, hash] = stored.split(':');
  const derived = await derive(password, Buffer.from(salt, 'hex'), Number(cost));
  return timingSafeEqual(derived, Buffer.from(hash, 'hex'));
}
