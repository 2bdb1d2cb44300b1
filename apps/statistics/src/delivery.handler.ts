import { Injectable } from '@nestjs/common';
import { mailOf, webhookBody } from '@groundshift/alarms';
import { type Job, Platform, TaskHandler } from '@groundshift/jobs';
import {
  AddressGuard,
  type Mail,
  Mailer,
  RefusedAddressError,
  sendWebhook,
  WebhookStatusError,
} from '@groundshift/outbound';
import {
  type Attempt,
  type ChannelSettings,
  LOST_SECRET_MESSAGE,
  sha256Of,
  Store,
  type StoredChannel,
  type StoredDelivery,
} from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import { reportMail } from './report-mail';

type Letter = Omit<Mail, 'to' | 'id'>;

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
    private readonly platform: Platform,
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
    for await (const attempts of this.attempts(network.id, channel, due)) {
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
    networkId: string,
    { settings, secret, lost }: StoredChannel,
    due: StoredDelivery[],
  ): AsyncGenerator<Attempt[], void, undefined> {
    const wanted = due.filter(({ notice }) => settings.enabled || notice.event === 'test');
    const unwanted = due.filter((delivery) => !wanted.includes(delivery));
    if (unwanted.length > 0)
      yield unwanted.map(({ id }) => ({
        id,
        state: 'failed',
        error: 'The channel was switched off.',
      }));
    if (wanted.length === 0) return;
    if (lost.length > 0)
      return yield wanted.map((delivery) => failure(delivery, LOST_SECRET_MESSAGE));
    if (settings.kind === 'webhook') return yield* this.post(settings, secret ?? '', wanted);
    const reports = wanted.filter(({ notice }) => notice.event === 'report');
    const news = wanted.filter((delivery) => !reports.includes(delivery));
    if (news.length > 0)
      yield await this.mail(settings.to, news, () => mailOf(news.map(({ notice }) => notice)));
    // Reports that have piled up behind a failing server would all be the same.
    const newest = reports.at(-1)?.notice;
    if (newest)
      yield await this.mail(settings.to, reports, () =>
        reportMail(this.platform, networkId, newest, settings.report_days),
      );
  }

  private async mail(
    to: string[],
    due: StoredDelivery[],
    write: () => Letter | Promise<Letter>,
  ): Promise<Attempt[]> {
    const id = sha256Of(due.map((delivery) => delivery.id).join());
    try {
      const refused = await this.mailer.send({
        to,
        id,
        ...(await write()),
      });
      const error =
        refused.length > 0 ? `The mail server refused ${refused.join(', ')}.` : undefined;
      return due.map((delivery) => ({ id: delivery.id, state: 'delivered', error }));
    } catch (error) {
      return due.map((delivery) => failure(delivery, error));
    }
  }

  private async *post(
    settings: Extract<ChannelSettings, { kind: 'webhook' }>,
    secret: string,
    due: StoredDelivery[],
  ): AsyncGenerator<Attempt[], void, undefined> {
    const deadline = performance.now() + LONGEST_ROUND_MS;
    for (const [index, { id, notice }] of due.entries()) {
      if (performance.now() > deadline) return;
      try {
        const { url, headers, format } = settings;
        const robot = format === 'dingtalk' || format === 'wecom' ? format : undefined;
        await sendWebhook(this.guard, {
          url,
          secret,
          id,
          headers,
          robot,
          ...webhookBody(settings, id, notice),
        });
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
