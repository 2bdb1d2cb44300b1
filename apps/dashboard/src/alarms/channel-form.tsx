import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { PLACEHOLDERS, type TemplateType, type WebhookFormat } from '@groundshift/alarms';
import type { ChannelView } from '@groundshift/contracts';
import { Checkbox, Field, Labelled, NumberField, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';

const KINDS = optionsOf<ChannelView['kind']>({
  email: 'E-mail',
  webhook: 'Webhook, chat or SMS gateway',
});
export const LEVEL_LABELS = { warning: 'All alarms', critical: 'Critical alarms only' };
export const FORMAT_LABELS: Record<WebhookFormat, string> = {
  groundshift: 'Webhook',
  slack: 'Slack',
  teams: 'Microsoft Teams',
  dingtalk: 'DingTalk',
  wecom: 'WeCom',
  template: 'Template, as for an SMS gateway',
};
const TEMPLATE_TYPES = optionsOf<TemplateType>({
  'application/json': 'JSON',
  'application/x-www-form-urlencoded': 'A form',
  'text/plain': 'Plain text',
});
const SCHEDULES = optionsOf({
  '': 'Never',
  daily: 'Every day',
  weekly: 'On Mondays',
  monthly: 'On the first of a month',
});
const NEW_CHANNEL_REPEAT_MINUTES = 60;

type Of<Kind> = { channel?: Extract<ChannelView, { kind: Kind }> };

function MailFields({ channel }: Of<'email'>): VNode {
  return (
    <>
      <Field
        label="Recipients"
        name="to"
        type="email"
        multiple
        initial={channel?.to.join(', ')}
        required
        hint="Separated by commas"
      />
      <div class="row">
        <Select
          label="Mail the report"
          name="report"
          options={SCHEDULES}
          initial={channel?.report}
          hint="At 07:00 in the site’s time zone"
        />
        <NumberField
          label="Days in a report"
          name="report_days"
          initial={channel?.report_days ?? 31}
          min={1}
          step={1}
          required
        />
      </div>
      <Checkbox label="Mail alarms" name="alarms" initial={channel?.alarms ?? true} />
    </>
  );
}

function WebhookFields({ channel }: Of<'webhook'>): VNode {
  const [format, setFormat] = useState(channel?.format ?? 'groundshift');
  const headers = Object.entries(channel?.headers ?? {}).map(
    ([name, value]) => `${name}: ${value}`,
  );
  return (
    <>
      <Field
        label="Address"
        name="url"
        type="url"
        initial={channel?.url}
        required
        hint="Gets a signed POST for each event"
      />
      <Select
        label="Format"
        name="format"
        options={optionsOf(FORMAT_LABELS)}
        value={format}
        onChange={setFormat}
      />
      {format === 'dingtalk' && (
        <Field
          label="The robot’s secret"
          name="secret"
          autocomplete="off"
          hint="It starts with SEC. Blank: none, or the one that is stored"
        />
      )}
      {format === 'template' && (
        <>
          <Select
            label="The gateway takes"
            name="content_type"
            options={TEMPLATE_TYPES}
            initial={channel?.content_type}
          />
          <Labelled
            label="Template"
            hint={`With any of ${PLACEHOLDERS.map((name) => `{{${name}}}`).join(' ')}`}
          >
            {(attributes) => (
              <textarea
                {...attributes}
                name="template"
                rows={3}
                required
                defaultValue={channel?.template ?? '{"to": "", "message": "{{text}}"}'}
              />
            )}
          </Labelled>
        </>
      )}
      {(format === 'template' || headers.length > 0) && (
        <Labelled label="Headers" hint="One on each line, as in Authorization: Bearer TOKEN">
          {(attributes) => (
            <textarea {...attributes} name="headers" rows={2} defaultValue={headers.join('\n')} />
          )}
        </Labelled>
      )}
    </>
  );
}

export function ChannelFields({ channel }: { channel?: ChannelView }): VNode {
  const [kind, setKind] = useState(channel?.kind ?? 'email');
  return (
    <>
      <div class="row">
        <Field label="Name" name="name" initial={channel?.name} required maxLength={200} />
        <Select label="Kind" name="kind" options={KINDS} value={kind} onChange={setKind} />
      </div>
      {kind === 'email' ? (
        <MailFields channel={channel?.kind === kind ? channel : undefined} />
      ) : (
        <WebhookFields channel={channel?.kind === kind ? channel : undefined} />
      )}
      <div class="row">
        <Select
          label="Sends"
          name="least_level"
          options={optionsOf(LEVEL_LABELS)}
          initial={channel?.least_level}
        />
        <NumberField
          label="Escalate after, min"
          name="after_minutes"
          initial={channel?.after_minutes ?? 0}
          min={0}
          hint="0: told at once. Else only if nobody has acknowledged"
        />
        <NumberField
          label="Repeat every, min"
          name="repeat_minutes"
          initial={channel ? channel.repeat_minutes : NEW_CHANNEL_REPEAT_MINUTES}
          min={1}
          hint="Until acknowledged. Blank: never"
        />
      </div>
      <Checkbox label="Enabled" name="enabled" initial={channel?.enabled ?? true} />
    </>
  );
}

function headersOf(text: string): Record<string, string> {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return Object.fromEntries(
    lines.map((line) => {
      const match = /^\s*([^:\s]+)\s*:\s*(.*?)\s*$/.exec(line);
      if (!match) throw new Error(`Write the header "${line}" as NAME: VALUE.`);
      return [match[1], match[2]];
    }),
  );
}

export function channelOf(values: FormValues): object {
  const kind = values.text('kind');
  const given = (name: string): string | undefined => values.text(name) || undefined;
  const own =
    kind === 'email'
      ? {
          to: values.list('to'),
          alarms: values.has('alarms'),
          report: given('report'),
          report_days: values.number('report_days'),
        }
      : {
          ...Object.fromEntries(
            ['url', 'format', 'secret', 'content_type', 'template'].map((name) => [
              name,
              given(name),
            ]),
          ),
          headers: headersOf(values.text('headers')),
        };
  return {
    kind,
    name: values.text('name'),
    enabled: values.has('enabled'),
    least_level: values.text('least_level'),
    after_minutes: values.number('after_minutes') ?? 0,
    repeat_minutes: values.number('repeat_minutes'),
    ...own,
  };
}
