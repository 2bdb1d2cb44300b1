import { Injectable } from '@nestjs/common';
import { mailOf } from '@groundshift/alarms';
import { type Job, TaskHandler } from '@groundshift/jobs';
import {
  AddressGuard,
  Mailer,
  RefusedAddressError,
  sendWebhook,
  WebhookStatusError,
} from '@groundshift/outbound';
import {
  type Attempt,
  sha256Of,
  Store,
  type StoredChannel,
  type StoredDelivery,
} from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('statistics');

/** The pause doubles from the first to the longest, and the last attempt comes after three days. */
const FIRST_PAUSE_S = 2;
const LONGEST_PAUSE_S = 900;
const MOST_ATTEMPTS = 300;
/** The most notices in one job, and so in one mail. */
const MOST_PER_ROUND = 200;
/** A slow receiver must not keep a worker from the other networks. */
const LONGEST_ROUND_MS = 10_000;

function failure({ id, attempts, notice }: StoredDelivery, cause: unknown): Attempt {
  const error = cause instanceof Error ? cause.message : String(cause);
  // Whoever sends a test is waiting for its outcome.
  const isFinal =
    notice.event === 'test' ||
    cause instanceof RefusedAddressError ||
    attempts + 1 >= MOST_ATTEMPTS;
  if (isFinal) return { id, state: 'failed', error };
  return {
    id,
    state: 'pending',
    error,
    retryInS: Math.min(FIRST_PAUSE_S * 2 ** attempts, LONGEST_PAUSE_S),
  };
}

/** Sends the notices that are due on one channel, at least once each. */
@Injectable()
export class DeliveryHandler extends TaskHandler<'deliver'> {
  readonly kind = 'deliver';

  constructor(
    private readonly store: Store,
    private readonly guard: AddressGuard,
    private readonly mailer: Mailer,
  ) {
    super();
  }

  async handle(job: Job<'deliver'>): Promise<void> {
    const { network } = job;
    const { channelId } = job.tasks[0].payload;
    const channel = (await this.store.channels.ofNetwork(network.id)).find(
      ({ id }) => id === channelId,
    );
    if (!channel) return;
    const due = await this.store.deliveries.due(channelId, MOST_PER_ROUND);
    for await (const attempts of this.attempts(channel, due)) {
      await this.store.deliveries.record(attempts);
      const error = attempts.find((attempt) => attempt.error)?.error;
      if (error)
        logger.warn(
          { network: network.name, channel: channel.settings.name, error },
          'An alarm was not delivered',
        );
    }
    await job.commit(({ repositories }) => repositories.deliveries.schedule(network.id, channelId));
  }

  private async *attempts(
    { settings, secret }: StoredChannel,
    due: StoredDelivery[],
  ): AsyncGenerator<Attempt[]> {
    const wanted = due.filter(({ notice }) => settings.enabled || notice.event === 'test');
    const unwanted = due.filter((delivery) => !wanted.includes(delivery));
    if (unwanted.length > 0)
      yield unwanted.map(({ id }) => ({
        id,
        state: 'failed',
        error: 'The channel was switched off.',
      }));
    if (wanted.length === 0) return;
    if (settings.kind === 'email') yield await this.mail(settings.to, wanted);
    else yield* this.post(settings.url, secret ?? '', wanted);
  }

  private async mail(to: string[], due: StoredDelivery[]): Promise<Attempt[]> {
    const id = sha256Of(due.map((delivery) => delivery.id).join());
    try {
      const refused = await this.mailer.send({
        to,
        id,
        ...mailOf(due.map(({ notice }) => notice)),
      });
      const error =
        refused.length > 0 ? `The mail server refused ${refused.join(', ')}.` : undefined;
      return due.map((delivery) => ({ id: delivery.id, state: 'delivered', error }));
    } catch (error) {
      return due.map((delivery) => failure(delivery, error));
    }
  }

  private async *post(
    url: string,
    secret: string,
    due: StoredDelivery[],
  ): AsyncGenerator<Attempt[]> {
    const deadline = performance.now() + LONGEST_ROUND_MS;
    for (const [index, { id, notice }] of due.entries()) {
      if (performance.now() > deadline) return;
      try {
        await sendWebhook(this.guard, { url, secret, id, body: JSON.stringify({ id, ...notice }) });
      } catch (error) {
        // A receiver that cannot be reached is not tried once more for each notice.
        const isUp = error instanceof WebhookStatusError;
        yield due
          .slice(index, isUp ? index + 1 : undefined)
          .map((delivery) => failure(delivery, error));
        if (isUp) continue;
        return;
      }
      yield [{ id, state: 'delivered' }];
    }
  }
}
