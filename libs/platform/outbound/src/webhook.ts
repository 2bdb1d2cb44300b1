// Requests are signed as the Standard Webhooks specification describes.
import { createHmac, randomBytes } from 'node:crypto';
import type { AddressGuard } from './address-guard';
import { guardedRequest } from './guarded-request';

const SECRET_PREFIX = 'whsec_';
const SECRET_BYTES = 32;
/** A receiver that is given up on while it still works gets the notice again, so this is generous. */
const LONGEST_ROBOT_ANSWER = 4096;
const TIMEOUT_MS = 120_000;

export interface Webhook {
  url: string;
  secret: string;
  /** The same in every attempt, so that the receiver can drop repeats. */
  id: string;
  body: string;
  /** Default: JSON. */
  contentType?: string;
  headers?: Record<string, string>;
  /** These chat services answer 200 whatever happens, and put their refusal in the body. */
  robot?: 'dingtalk' | 'wecom';
}

/** The receiver is up, but did not take this request. */
export class WebhookStatusError extends Error {
  override readonly name = 'WebhookStatusError';

  constructor(status: number, refusal = '') {
    const redirected = status >= 300 && status < 400;
    super(
      `The receiver answered ${status}${refusal}.${redirected ? ' Redirects are not followed.' : ''}`,
    );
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

/** A DingTalk robot that has a secret of its own wants the time and its signature in the address. */
function addressOf({ url, robot, secret }: Webhook): URL {
  const address = new URL(url);
  if (robot !== 'dingtalk' || !secret.startsWith('SEC')) return address;
  const timestamp = String(Date.now());
  address.searchParams.set('timestamp', timestamp);
  address.searchParams.set(
    'sign',
    createHmac('sha256', secret).update(`${timestamp}\n${secret}`).digest('base64'),
  );
  return address;
}

/** Only the number is passed on, so that a channel cannot be used to read what a host answers. */
async function robotRefusal(answer: AsyncIterable<Buffer>): Promise<string | undefined> {
  let text = '';
  for await (const chunk of answer) {
    if ((text += chunk.toString()).length > LONGEST_ROBOT_ANSWER) break;
  }
  const code = /"errcode"\s*:\s*"?(-?\d{1,12})/.exec(text)?.[1];
  if (code === undefined) return ', but not as a chat robot does';
  return Number(code) === 0 ? undefined : `, with the error code ${code}`;
}

/** Rejects unless the receiver answers 2xx. Only a chat robot's answer is read. */
export async function sendWebhook(
  guard: AddressGuard,
  webhook: Webhook,
  timeoutMs = TIMEOUT_MS,
): Promise<void> {
  const unixTimeS = Math.floor(Date.now() / 1000);
  const signal = AbortSignal.timeout(timeoutMs);
  const answer = await guardedRequest(guard, addressOf(webhook), {
    method: 'POST',
    headers: {
      ...webhook.headers,
      'content-type': webhook.contentType ?? 'application/json',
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
  const status = answer.statusCode ?? 0;
  const refusal = webhook.robot && status === 200 ? await robotRefusal(answer) : undefined;
  answer.destroy();
  if (refusal) throw new WebhookStatusError(status, refusal);
  if (status < 200 || status >= 300) throw new WebhookStatusError(status);
}
