import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { fromJson, jsonField } from '../connection/values';
import type { Prisma } from '../generated/client';
import { decryptedSettings, storedSettings } from './secret-urls';

export interface SecretCounts {
  /** Channels and sources that were written anew. */
  renewed: number;
  /** Those with a secret that no key fits. */
  lost: number;
  /** Those with a secret that is stored in the clear, for want of a key. */
  unprotected: number;
}

interface Row {
  settings: Prisma.JsonValue;
  secretUrl: string | null;
}

/** The old versions of the rows would otherwise stay in the tables' files. */
const REWRITE_TABLES = command('VACUUM (FULL, SKIP_LOCKED) channels, sources');

/** The secrets of all channels and sources together. */
export class SecretRepository extends Repository {
  /** Encrypts with the present key whatever is in the clear or under an older one. Not for a transaction. */
  async renewAll(): Promise<SecretCounts> {
    const counts = { renewed: 0, lost: 0, unprotected: 0 };
    const select = { id: true, settings: true, secretUrl: true };
    // Each row is written only if nobody has changed it since it was read.
    for (const { settings, ...row } of await this.prisma.channel.findMany({
      select: { ...select, secret: true },
    })) {
      const data = this.renewal({ ...row, settings }, row.secret, counts);
      const where = { ...row, settings: { equals: settings as Prisma.InputJsonObject } };
      if (data) await this.prisma.channel.updateMany({ where, data });
    }
    for (const { settings, ...row } of await this.prisma.source.findMany({
      select: { ...select, password: true },
    })) {
      const renewal = this.renewal({ ...row, settings }, row.password, counts);
      if (!renewal) continue;
      const { secret: password, ...data } = renewal;
      const where = { ...row, settings: { equals: settings as Prisma.InputJsonObject } };
      await this.prisma.source.updateMany({ where, data: { ...data, password } });
    }
    if (counts.renewed > 0) await this.sql.run(REWRITE_TABLES);
    return counts;
  }

  private renewal(
    row: Row,
    secret: string | null,
    counts: SecretCounts,
  ):
    | { settings: Prisma.InputJsonObject; secretUrl: string | null; secret: string | null }
    | undefined {
    const { secrets } = this;
    const { settings, secretUrl: found } = storedSettings(secrets, fromJson<object>(row.settings));
    const secretUrl = row.secretUrl === null ? found : secrets.renewed(row.secretUrl);
    const renewed = secret && secrets.renewed(secret);
    if (decryptedSettings(secrets, {}, { url: secretUrl, secret }).lost.length > 0) counts.lost++;
    else if (!secrets.hasKey && (secretUrl ?? secret) !== null) counts.unprotected++;
    if (secretUrl === row.secretUrl && renewed === secret) return undefined;
    counts.renewed++;
    return { settings: jsonField(settings), secretUrl, secret: renewed };
  }
}
