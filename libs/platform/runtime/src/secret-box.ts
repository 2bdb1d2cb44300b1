import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { fileSystemError } from '@groundshift/diagnostics';
import type { Configuration } from './configuration';
import * as fs from 'node:fs';

export const SECRET_KEY_FILE = 'secret.key';

/** No secret that a user can enter holds a control character, so none is taken for an encrypted one. */
const MARK = '\x01aes1:';
const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function decrypted(key: Buffer, stored: string): string | undefined {
  const bytes = Buffer.from(stored.slice(MARK.length), 'base64');
  try {
    const cipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    cipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    return Buffer.concat([
      cipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)),
      cipher.final(),
    ]).toString();
  } catch {
    return undefined;
  }
}

/** Links it into place, so that two processes that start at once end up with the same key. */
function makeKeyFile(path: string): void {
  const draft = `${path}.${randomBytes(4).toString('hex')}`;
  try {
    fs.writeFileSync(draft, `${randomBytes(KEY_BYTES).toString('hex')}\n`, {
      mode: 0o600,
      flush: true,
    });
    fs.linkSync(draft, path);
  } catch (error) {
    if (!fs.existsSync(path)) throw fileSystemError(error, path, 'written');
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function readKeyFile(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8').trim();
  } catch (error) {
    throw fileSystemError(error, path, 'read');
  }
}

/** Encrypts the passwords and tokens that must be sent to other servers, and so cannot be hashed. */
export class SecretBox {
  private readonly keys: Buffer[];

  /** The first key encrypts, and any of them decrypts. With none, secrets are stored as they are. */
  constructor(keys: string[] = []) {
    this.keys = keys.map((key) =>
      Buffer.from(hkdfSync('sha256', key, '', 'groundshift secrets', KEY_BYTES)),
    );
  }

  /** With the configured keys, and that in the embedded database's directory, which is made if there is no other. */
  static of({ secretKeys, databaseUrl, dataDirectory }: Configuration): SecretBox {
    if (databaseUrl !== undefined || dataDirectory === undefined || !fs.existsSync(dataDirectory))
      return new SecretBox(secretKeys);
    const path = join(dataDirectory, SECRET_KEY_FILE);
    if (secretKeys.length === 0 && !fs.existsSync(path)) makeKeyFile(path);
    return new SecretBox(fs.existsSync(path) ? [...secretKeys, readKeyFile(path)] : secretKeys);
  }

  get hasKey(): boolean {
    return this.keys.length > 0;
  }

  encrypt(secret: string): string {
    if (!this.hasKey) return secret;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.keys[0], nonce);
    const parts = [nonce, cipher.update(secret), cipher.final(), cipher.getAuthTag()];
    return MARK + Buffer.concat(parts).toString('base64');
  }

  /** Undefined if none of the keys fits. */
  decrypt(stored: string): string | undefined {
    if (!stored.startsWith(MARK)) return stored;
    return this.keys.map((key) => decrypted(key, stored)).find((secret) => secret !== undefined);
  }

  /** The stored form under the first key. One that is so already, or that no key fits, stays as it is. */
  renewed(stored: string): string {
    if (!this.hasKey || (stored.startsWith(MARK) && decrypted(this.keys[0], stored) !== undefined))
      return stored;
    const secret = this.decrypt(stored);
    return secret === undefined ? stored : this.encrypt(secret);
  }
}
