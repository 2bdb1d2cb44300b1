import { InputError } from '@groundshift/diagnostics';
import { Repository } from '../connection/repository';
import { fromJson, jsonField, storableText } from '../connection/values';
import type { PushSettings, SourceReport } from './source-settings';

/** A stopped worker's refusals stay in the sources' health for this long. */
const REMEMBERED_MS = 7 * 86_400_000;

/** Connections that were turned away. Those that named no source have none. */
export type Refusal = SourceReport['problems'][number] & { sourceId: string | null };

export interface CasterReport {
  /** As receivers reach it. Null where it listens on every interface and was not told its name. */
  host: string | null;
  port: number | null;
  firstOwnPort: number | null;
  lastOwnPort: number | null;
  tls: boolean;
  refusals: Refusal[];
}

export interface StoredCaster extends CasterReport {
  isListening: boolean;
}

/** An enabled push source, as a caster needs it to check a connection. */
export interface PushLogin {
  id: string;
  settings: PushSettings;
  passwordHash: string;
}

/** The ingest workers' ports for pushed streams, and the logins that they accept. */
export class CasterRepository extends Repository {
  /** The one that reported last comes first. */
  async all(): Promise<StoredCaster[]> {
    const rows = await this.prisma.caster.findMany({ orderBy: { leaseEndsAt: 'desc' } });
    return rows.map(({ report, leaseEndsAt }) => ({
      ...fromJson<CasterReport>(report),
      isListening: leaseEndsAt > new Date(),
    }));
  }

  async report(owner: string, leaseS: number, report: CasterReport): Promise<void> {
    const values = { report: jsonField(report), leaseEndsAt: new Date(Date.now() + leaseS * 1000) };
    const { count } = await this.prisma.caster.updateMany({ where: { owner }, data: values });
    if (count > 0) return;
    await this.prisma.caster.create({ data: { owner, ...values } });
    const forgotten = new Date(Date.now() - REMEMBERED_MS);
    await this.prisma.caster.deleteMany({ where: { leaseEndsAt: { lt: forgotten } } });
  }

  async loginAt(place: { mountpoint: string } | { port: number }): Promise<PushLogin | undefined> {
    const login = await this.prisma.pushLogin.findUnique({
      where: 'port' in place ? place : { mountpoint: storableText(place.mountpoint) },
      include: { source: { select: { settings: true } } },
    });
    const settings = login && fromJson<PushSettings>(login.source.settings);
    if (!login || !settings?.enabled) return undefined;
    return { id: login.sourceId, settings, passwordHash: login.passwordHash };
  }

  /** Without `passwordHash` the stored one stays. Use it in the transaction that saves the source. */
  async saveLogin(sourceId: string, settings: PushSettings, passwordHash?: string): Promise<void> {
    const { mountpoint } = settings;
    const port = settings.kind === 'tcp-push' ? settings.port : null;
    const old = await this.prisma.pushLogin.findUnique({ where: { sourceId } });
    await this.prisma.pushLogin.deleteMany({ where: { sourceId } });
    const { count } = await this.prisma.pushLogin.createMany({
      data: { sourceId, mountpoint, port, passwordHash: passwordHash ?? old?.passwordHash ?? '' },
      skipDuplicates: true,
    });
    if (count > 0) return;
    const isName = (await this.prisma.pushLogin.count({ where: { mountpoint } })) > 0;
    const taken = isName ? `mountpoint ${mountpoint}` : `port ${port}`;
    throw new InputError('source-exists', `Another source on this server has the ${taken}.`);
  }
}
