import { randomUUID } from 'node:crypto';
import { testNotice } from '@groundshift/alarms';
import { InputError, notFound } from '@groundshift/diagnostics';
import { newWebhookSecret } from '@groundshift/outbound';
import type {
  ChannelSettings,
  Repositories,
  Store,
  StoredChannel,
  StoredDelivery,
} from '@groundshift/store';
import { audit, changeOf } from '../access/audit';
import { changeNetwork } from '../networks/network-access';
import { auditedSettings, withKeptUrl } from '../sources/kept-secrets';

/** Every alarm is sent once for each. */
const MOST_CHANNELS = 50;

export interface SavedChannel extends StoredChannel {
  /** Whether its secret was made up just now, so that the user has yet to see it. */
  secretIsNew: boolean;
}

async function requireChannel(
  { channels }: Repositories,
  networkId: string,
  id: string,
): Promise<StoredChannel> {
  const channel = (await channels.ofNetwork(networkId)).find((one) => one.id === id);
  if (!channel) throw notFound('channel', id);
  return channel;
}

async function requireDelivery(
  { deliveries }: Repositories,
  networkId: string,
  id: string,
): Promise<StoredDelivery> {
  const delivery = (await deliveries.list(networkId, { id })).at(0);
  if (!delivery) throw notFound('delivery', id);
  return delivery;
}

const fieldsOf = ({ settings, secret }: StoredChannel): object =>
  auditedSettings(settings, { secret });

export class ChannelOperations {
  constructor(private readonly store: Store) {}

  find(networkId: string, id: string): Promise<StoredChannel> {
    return requireChannel(this.store, networkId, id);
  }

  /** Without an id it is a new one. What waited for a changed channel is tried again at once. */
  save(
    networkId: string,
    { id, settings, secret }: { id?: string; settings: ChannelSettings; secret?: string },
  ): Promise<SavedChannel> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const before =
        id === undefined ? undefined : await requireChannel(repositories, networkId, id);
      if (!before && (await repositories.channels.ofNetwork(networkId)).length >= MOST_CHANNELS) {
        throw new InputError(
          'too-many-channels',
          `A network can have ${MOST_CHANNELS} channels at most.`,
        );
      }
      const known = secret ?? before?.secret;
      const signed = settings.kind === 'webhook';
      const channel = {
        id: id ?? randomUUID(),
        settings: withKeptUrl(settings, before),
        lost: [],
        secret: signed ? (known ?? newWebhookSecret()) : null,
        createdAt: before?.createdAt ?? new Date(),
      };
      await repositories.channels.save(networkId, channel);
      await audit(
        repositories,
        network,
        changeOf('channel', settings.name, {
          before: before && fieldsOf(before),
          after: fieldsOf(channel),
        }),
      );
      await repositories.deliveries.retry(networkId, channel.id);
      return {
        ...channel,
        secretIsNew: signed && !known && ['groundshift', 'template'].includes(settings.format),
      };
    });
  }

  /** With its deliveries, sent or not. */
  remove(networkId: string, id: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const channel = await requireChannel(repositories, networkId, id);
      await audit(
        repositories,
        network,
        changeOf('channel', channel.settings.name, { before: fieldsOf(channel) }),
      );
      await repositories.channels.remove(id);
    });
  }

  test(networkId: string, channelId: string): Promise<StoredDelivery> {
    return changeNetwork(this.store, networkId, async (repositories, { name }) => {
      await requireChannel(repositories, networkId, channelId);
      const notice = testNotice(name, new Date());
      const [id] = await repositories.deliveries.add(networkId, [{ channelId, notice }]);
      return requireDelivery(repositories, networkId, id);
    });
  }

  /** One that has been delivered stays so. */
  retry(networkId: string, deliveryId: string): Promise<StoredDelivery> {
    return changeNetwork(this.store, networkId, async (repositories) => {
      const { channelId } = await requireDelivery(repositories, networkId, deliveryId);
      await repositories.deliveries.retry(networkId, channelId, deliveryId);
      return requireDelivery(repositories, networkId, deliveryId);
    });
  }
}
