import type { AlarmLevel } from '@groundshift/alarms';
import { Repository } from '../connection/repository';
import { fromJson, jsonField } from '../connection/values';

/** In the form that users write. */
export type ChannelSettings = { name: string; enabled: boolean; least_level: AlarmLevel } & (
  { kind: 'webhook'; url: string } | { kind: 'email'; to: string[] }
);

export interface StoredChannel {
  id: string;
  settings: ChannelSettings;
  /** Null unless it is a webhook. */
  secret: string | null;
  createdAt: Date;
}

export class ChannelRepository extends Repository {
  async ofNetwork(networkId: string): Promise<StoredChannel[]> {
    const rows = await this.prisma.channel.findMany({
      where: { networkId },
      omit: { networkId: true },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
    });
    return rows.map((row) => ({ ...row, settings: fromJson(row.settings) }));
  }

  async save(networkId: string, { id, settings, secret, createdAt }: StoredChannel): Promise<void> {
    const values = { settings: jsonField(settings), secret };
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
