import { z } from 'zod';
import { InputError } from '@groundshift/diagnostics';
import { parseEnvironment } from '@groundshift/runtime';

const CONNECT_TIMEOUT_MS = 30_000;
/**
 * A server may scan a mail before it answers, and delivers it even if we have hung up meanwhile. RFC 5321
 * therefore asks clients to wait ten minutes for that answer, and five for the greeting.
 */
const ANSWER_TIMEOUT_MS = 600_000;
const GREETING_TIMEOUT_MS = 300_000;

const environmentSchema = z
  .object({
    GROUNDSHIFT_SMTP_URL: z
      .url({ protocol: /^smtps?$/, error: 'write smtp://USER:PASSWORD@HOST:587 or smtps://…' })
      .optional(),
    GROUNDSHIFT_MAIL_FROM: z.string().regex(/@/, 'write an e-mail address').optional(),
  })
  .refine((values) => !values.GROUNDSHIFT_SMTP_URL || values.GROUNDSHIFT_MAIL_FROM, {
    path: ['GROUNDSHIFT_MAIL_FROM'],
    message: 'it must be set together with GROUNDSHIFT_SMTP_URL',
  });

export interface Mail {
  to: string[];
  subject: string;
  text: string;
  attachments?: { filename: string; content: string }[];
  /** The same in every attempt, so that mailboxes can drop repeats. */
  id: string;
}

/** Sends through the operator's mail server, which needs no guard. */
export class Mailer {
  constructor(private readonly server?: { url: string; from: string }) {}

  static fromEnvironment(environment: NodeJS.ProcessEnv = process.env): Mailer {
    const values = parseEnvironment(environmentSchema, environment);
    const { GROUNDSHIFT_SMTP_URL: url, GROUNDSHIFT_MAIL_FROM: from } = values;
    return new Mailer(url && from ? { url, from } : undefined);
  }

  get hasServer(): boolean {
    return this.server !== undefined;
  }

  /** Resolves to the recipients that the server refused, if it took any at all. */
  async send({ to, subject, text, id, attachments }: Mail): Promise<string[]> {
    if (!this.server) {
      const reason = 'No mail server is set. The operator must set GROUNDSHIFT_SMTP_URL.';
      throw new InputError('mail-not-configured', reason);
    }
    const { url, from } = this.server;
    const domain = /@([^\s>]+)/.exec(from)?.[1];
    // Most runs send no mail, and should not pay for loading the library.
    const { createTransport } = await import('nodemailer');
    const transport = createTransport({
      url,
      // A password never travels in the clear, unless the URL says `?requireTLS=false`.
      requireTLS: new URL(url).password !== '',
      connectionTimeout: CONNECT_TIMEOUT_MS,
      greetingTimeout: GREETING_TIMEOUT_MS,
      socketTimeout: ANSWER_TIMEOUT_MS,
    });
    const { rejected } = await transport.sendMail({
      from,
      to,
      subject,
      text,
      attachments,
      messageId: `<${id}@${domain}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
    return rejected.map(String);
  }
}
