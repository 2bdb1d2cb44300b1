import { decryptedSettings, type LostSecret, storedSettings } from '../access/secret-urls';
import { Repository } from '../connection/repository';
import { type Columns, command, query } from '../connection/statement';
import { fromJson, jsonField, toJson } from '../connection/values';
import { Prisma } from '../generated/client';
import type { PushLogin } from './caster.repository';
import type { SourceReport, SourceSettings } from './source-settings';

/** The channel on which it is announced that a source has changed or is free to be taken. */
export const SOURCE_CHANNEL = 'groundshift_sources';

export interface StoredSource {
  id: string;
  settings: SourceSettings;
  password: string | null;
  /** What no key can decrypt. It does not connect without it. */
  lost: LostSecret[];
  /** Null unless a worker's lease is running. */
  owner: string | null;
  report: SourceReport | null;
  createdAt: Date;
}

export interface ClaimedSource<Settings = SourceSettings> {
  id: string;
  networkId: string;
  settings: Settings;
  password: string | null;
  /** What no key can decrypt. It does not connect without it. */
  lost: LostSecret[];
  /** The last report of its former owner. */
  report: SourceReport | null;
}

interface Encrypted {
  settings: SourceSettings;
  secretUrl: string | null;
  password: string | null;
}

type ClaimedRow = Encrypted & Pick<ClaimedSource, 'id' | 'networkId' | 'report'>;

const UNOWNED = { owner: null, leaseEndsAt: null };
const LEASE_END = 'now() + make_interval(secs => $2::float8)';

const CLAIMED_COLUMNS: Columns<ClaimedRow> = {
  id: 'string',
  networkId: 'string',
  settings: 'json',
  secretUrl: 'string',
  password: 'string',
  report: 'json',
};

const CLAIM = query<ClaimedRow>(
  `WITH free AS MATERIALIZED (
         SELECT id FROM sources
         WHERE (settings->'enabled')::boolean AND (owner IS NULL OR lease_ends_at < now())
           AND id NOT IN (SELECT source_id FROM push_logins)
         ORDER BY created_at LIMIT $3 FOR NO KEY UPDATE SKIP LOCKED)
       UPDATE sources s SET owner = $1, lease_ends_at = ${LEASE_END} FROM free WHERE s.id = free.id
       RETURNING s.id::text, network_id::text AS "networkId", settings, password, report,
         secret_url AS "secretUrl"`,
  CLAIMED_COLUMNS,
);

const TAKE = query<ClaimedRow & { wasOwn: boolean }>(
  `WITH wanted AS MATERIALIZED (
     SELECT id, owner FROM sources JOIN push_logins ON source_id = id
     WHERE id = $3::uuid AND settings = $4::jsonb AND password_hash = $5 FOR NO KEY UPDATE OF sources)
   UPDATE sources s SET owner = $1, lease_ends_at = ${LEASE_END} FROM wanted WHERE s.id = wanted.id
   RETURNING s.id::text, network_id::text AS "networkId", settings, password, report,
     secret_url AS "secretUrl", wanted.owner IS NOT DISTINCT FROM $1 AS "wasOwn"`,
  { ...CLAIMED_COLUMNS, wasOwn: 'boolean' },
);

const RENEW = query<{ id: string }>(
  `UPDATE sources s SET report = r.report, lease_ends_at = ${LEASE_END}
       FROM jsonb_to_recordset($3::jsonb) AS r(id uuid, report jsonb)
       WHERE s.id = r.id AND s.owner = $1 RETURNING s.id::text`,
  { id: 'string' },
);

const ANNOUNCE = command(`NOTIFY ${SOURCE_CHANNEL}`);

export class SourceRepository extends Repository {
  async ofNetwork(networkId: string): Promise<StoredSource[]> {
    const rows = await this.prisma.source.findMany({
      where: { networkId },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
    });
    return rows.map(
      ({ id, settings, secretUrl, password, report, createdAt, owner, leaseEndsAt }) => ({
        id,
        ...this.decrypted({ settings: fromJson(settings), secretUrl, password }),
        report: fromJson(report),
        createdAt,
        owner: leaseEndsAt && leaseEndsAt > new Date() ? owner : null,
      }),
    );
  }

  /** Its owner loses it, so that it is started again with the new settings. */
  async save(networkId: string, source: StoredSource): Promise<void> {
    const { id, settings, password, report, createdAt } = source;
    const stored = storedSettings(this.secrets, settings);
    const values = {
      ...stored,
      settings: jsonField(stored.settings),
      password: password && this.secrets.encrypt(password),
      report: report ? jsonField(report) : Prisma.DbNull,
      ...UNOWNED,
    };
    await this.prisma.source.upsert({
      where: { id },
      create: { id, networkId, createdAt, ...values },
      update: values,
    });
    await this.announce();
  }

  /** It is started again, and its secrets are left as they are. */
  async setStation(id: string, station: string): Promise<void> {
    const { settings } = await this.prisma.source.findFirstOrThrow({ where: { id } });
    const data = { settings: jsonField({ ...fromJson<object>(settings), station }), ...UNOWNED };
    await this.prisma.source.updateMany({ where: { id }, data });
    await this.announce();
  }

  async remove(id: string): Promise<void> {
    await this.prisma.source.deleteMany({ where: { id } });
    await this.announce();
  }

  /** Takes enabled sources, other than push sources, that nobody has, or whose owner has stopped renewing its lease. */
  async claim(owner: string, leaseS: number, most: number): Promise<ClaimedSource[]> {
    return (await this.sql.rows(CLAIM, [owner, leaseS, most])).map((row) => this.claimed(row));
  }

  /** Takes a push source from whoever has it. Undefined if it has changed since its login was read. */
  async take(
    owner: string,
    leaseS: number,
    { id, settings, passwordHash }: PushLogin,
  ): Promise<{ source: ClaimedSource; wasOwn: boolean } | undefined> {
    const rows = await this.sql.rows(TAKE, [owner, leaseS, id, toJson(settings), passwordHash]);
    if (rows.length === 0) return undefined;
    const [{ wasOwn, ...source }] = rows;
    if (!wasOwn) await this.announce();
    return { source: this.claimed(source), wasOwn };
  }

  /** Stores reports and renews leases. Resolves to the ids of those that are still the owner's. */
  async renew(
    owner: string,
    leaseS: number,
    reports: { id: string; report: SourceReport }[],
  ): Promise<Set<string>> {
    if (reports.length === 0) return new Set();
    const kept = await this.sql.rows(RENEW, [owner, leaseS, toJson(reports)]);
    return new Set(kept.map(({ id }) => id));
  }

  /** Hands all of an owner's sources to the other workers at once. */
  async release(owner: string): Promise<void> {
    await this.prisma.source.updateMany({ where: { owner }, data: UNOWNED });
    await this.announce();
  }

  private claimed({ id, networkId, report, ...encrypted }: ClaimedRow): ClaimedSource {
    return { id, networkId, report, ...this.decrypted(encrypted) };
  }

  private decrypted({
    settings,
    secretUrl,
    password,
  }: Encrypted): Pick<StoredSource, 'settings' | 'password' | 'lost'> {
    const { secret, ...rest } = decryptedSettings(this.secrets, settings, {
      url: secretUrl,
      secret: password,
    });
    return { ...rest, password: secret };
  }

  private async announce(): Promise<void> {
    await this.sql.run(ANNOUNCE);
  }
}
