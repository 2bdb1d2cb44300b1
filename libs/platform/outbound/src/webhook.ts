// Requests are signed as the Standard Webhooks specification describes.
import { createHmac, randomBytes } from 'node:crypto';
import type { AddressGuard } from './address-guard';
import { guardedRequest } from './guarded-request';

const SECRET_PREFIX = 'whsec_';
const SECRET_BYTES = 32;
/** A receiver that is given up on while it still works gets the notice again, so this is generous. */
const TIMEOUT_MS = 120_000;

export interface Webhook {
  url: string;
  secret: string;
  /** The same in every attempt, so that the receiver can drop repeats. */
  id: string;
  /** JSON. */
  body: string;
}

/** The receiver is up, but did not take this request. */
export class WebhookStatusError extends Error {
  override readonly name = 'WebhookStatusError';

  constructor(status: number) {
    const redirected = status >= 300 && status < 400;
    super(`The receiver answered ${status}.${redirected ? ' Redirects are not followed.' : ''}`);
  }
}

export function newWebhookSecret(): string {
  return SECRET_PREFIX + randomBytes(SECRET_BYTES).toString('base64');
}

/** After `whsec_` the key is in base 64; any other secret is its own key. */
export function webhookSignature(
  { secret, id, body }: Omit<Webhook, 'url'>,
  unixTimeS: number,
): string {
  const encoded = /^whsec_([A-Za-z0-9+/]{16,}=*)$/.exec(secret)?.[1];
  const key = encoded ? Buffer.from(encoded, 'base64') : secret;
  return `v1,${createHmac('sha256', key).update(`${id}.${unixTimeS}.${body}`).digest('base64')}`;
}

/** Rejects unless the receiver answers 2xx. What it answers besides is never read. */
export async function sendWebhook(
  guard: AddressGuard,
  webhook: Webhook,
  timeoutMs = TIMEOUT_MS,
): Promise<void> {
  const unixTimeS = Math.floor(Date.now() / 1000);
  const signal = AbortSignal.timeout(timeoutMs);
  const answer = await guardedRequest(guard, new URL(webhook.url), {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'user-agent': 'Groundshift',
      'webhook-id': webhook.id,
      'webhook-timestamp': unixTimeS,
      'webhook-signature': webhookSignature(webhook, unixTimeS),
    },
    body: webhook.body,
    signal,
  }).catch((error: unknown) => {
    if (signal.aborted) throw new Error(`The receiver gave no answer in ${timeoutMs / 1000} s.`);
    // With several addresses Node reports an error without a message, around one for each.
    throw error instanceof AggregateError ? error.errors[0] : error;
  });
  answer.destroy();
  const status = answer.statusCode ?? 0;
  if (status < 200 || status >= 300) throw new WebhookStatusError(status);
}
