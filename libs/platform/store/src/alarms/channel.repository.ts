import type { AlarmLevel, BodyForm, ReportSchedule } from '@groundshift/alarms';
import { decryptedSettings, type LostSecret, storedSettings } from '../access/secret-urls';
import { Repository } from '../connection/repository';
import { fromJson, jsonField } from '../connection/values';

interface EveryChannel {
  name: string;
  enabled: boolean;
  least_level: AlarmLevel;
  after_minutes: number;
  repeat_minutes: number | null;
}

interface WebhookChannel extends EveryChannel, Required<BodyForm> {
  kind: 'webhook';
  url: string;
  headers: Record<string, string>;
}

interface MailChannel extends EveryChannel {
  kind: 'email';
  to: string[];
  alarms: boolean;
  report: ReportSchedule | null;
  report_days: number;
}

/** In the form that users write. */
export type ChannelSettings = WebhookChannel | MailChannel;

/** What the channels that release 1.0.0 stored have for the settings that they lack. */
const EARLIER = {
  webhook: { format: 'groundshift', template: null, content_type: 'application/json', headers: {} },
  email: { alarms: true, report: null, report_days: 31 },
};

function settingsOf(stored: ChannelSettings): ChannelSettings {
  const absent: object = { after_minutes: 0, repeat_minutes: null, ...EARLIER[stored.kind] };
  return { ...absent, ...stored };
}

export interface StoredChannel {
  id: string;
  settings: ChannelSettings;
  /** Null unless it is a webhook. */
  secret: string | null;
  /** What no key can decrypt. Nothing is sent without it. */
  lost: LostSecret[];
  createdAt: Date;
}

export class ChannelRepository extends Repository {
  async ofNetwork(networkId: string): Promise<StoredChannel[]> {
    const rows = await this.prisma.channel.findMany({
      where: { networkId },
      omit: { networkId: true },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
    });
    return rows.map(({ id, createdAt, settings, secretUrl: url, secret }) => ({
      id,
      createdAt,
      ...decryptedSettings(this.secrets, settingsOf(fromJson(settings)), { url, secret }),
    }));
  }

  async save(networkId: string, { id, settings, secret, createdAt }: StoredChannel): Promise<void> {
    const stored = storedSettings(this.secrets, settings);
    const values = {
      ...stored,
      settings: jsonField(stored.settings),
      secret: secret && this.secrets.encrypt(secret),
    };
    await this.prisma.channel.upsert({
      where: { id },
      create: { id, networkId, createdAt, ...values },
      update: values,
    });
  }

  async remove(id: string): Promise<void> {
    await this.prisma.channel.deleteMany({ where: { id } });
  }
}
