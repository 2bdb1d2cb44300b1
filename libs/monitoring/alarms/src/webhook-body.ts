import type { Notice } from './notice';

export const WEBHOOK_FORMATS = [
  'groundshift',
  'slack',
  'teams',
  'dingtalk',
  'wecom',
  'template',
] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

export const TEMPLATE_TYPES = [
  'application/json',
  'application/x-www-form-urlencoded',
  'text/plain',
] as const;
export type TemplateType = (typeof TEMPLATE_TYPES)[number];

export const PLACEHOLDERS = [
  ...['id', 'text', 'event', 'network', 'at', 'level', 'station', 'rule'],
  ...['message', 'action', 'value', 'unit', 'since'],
] as const;

const PLACEHOLDER = /\{\{\s*([^{}\s]*)\s*\}\}/g;
/** WeCom refuses a text of over 2048 bytes, and a character can take four. */
const LONGEST_WECOM_BYTES = 2040;
const LEVEL_COLOURS = { warning: 'warning', critical: 'attention' };

export interface BodyForm {
  format: WebhookFormat;
  template?: string | null;
  content_type?: TemplateType;
}

const ESCAPES: Record<TemplateType, (text: string) => string> = {
  'application/json': (text) => JSON.stringify(text).slice(1, -1),
  'application/x-www-form-urlencoded': (text) =>
    new URLSearchParams({ text }).toString().slice('text='.length),
  'text/plain': (text) => text,
};

function filled(template: string, type: TemplateType, values: Record<string, unknown>): string {
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const value = values[name];
    return ESCAPES[type](
      typeof value === 'string' || typeof value === 'number' ? String(value) : '',
    );
  });
}

/** Why a template cannot be used, if it cannot. */
export function templateFault(template: string, type: TemplateType): string | undefined {
  const names: readonly string[] = PLACEHOLDERS;
  const unknown = [...template.matchAll(PLACEHOLDER)].find(([, name]) => !names.includes(name));
  if (unknown)
    return `${unknown[0]} is not known. Use ${names.map((name) => `{{${name}}}`).join(', ')}`;
  try {
    if (type === 'application/json') JSON.parse(filled(template, type, {}));
    return undefined;
  } catch {
    return 'The template is not JSON. Put each placeholder inside quotation marks';
  }
}

function cutToBytes(text: string, most: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(most));
  return read < text.length ? `${text.slice(0, read)}…` : text;
}

function adaptiveCard({ text, alarm, event }: Notice): object {
  const color = alarm && event !== 'cleared' ? LEVEL_COLOURS[alarm.level] : 'default';
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body: [{ type: 'TextBlock', text, wrap: true, color }],
  };
  const attachment = {
    contentType: 'application/vnd.microsoft.card.adaptive',
    contentUrl: null,
    content,
  };
  return { type: 'message', attachments: [attachment] };
}

/** A notice in the form that its receiver takes. */
export function webhookBody(
  form: BodyForm,
  id: string,
  notice: Notice,
): { body: string; contentType: string } {
  const json = (value: object): { body: string; contentType: string } => ({
    body: JSON.stringify(value),
    contentType: 'application/json',
  });
  const { text } = notice;
  switch (form.format) {
    case 'groundshift':
      return json({ id, ...notice });
    case 'slack':
      return json({
        text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
      });
    case 'teams':
      return json(adaptiveCard(notice));
    case 'dingtalk':
      return json({ msgtype: 'text', text: { content: text } });
    case 'wecom':
      return json({ msgtype: 'text', text: { content: cutToBytes(text, LONGEST_WECOM_BYTES) } });
    case 'template': {
      const type = form.content_type ?? 'application/json';
      const body = filled(form.template ?? '', type, { ...notice.alarm, ...notice, id });
      return { body, contentType: type === 'text/plain' ? `${type}; charset=utf-8` : type };
    }
  }
}
