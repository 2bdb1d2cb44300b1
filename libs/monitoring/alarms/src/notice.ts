import { z } from 'zod';
import { type Alarm, alarmSchema, type LevelChange } from './alarm';

/** A `reminder` is of an alarm that nobody has acknowledged. Only e-mail channels get a `report`. */
export const NOTICE_EVENTS = [
  'opened',
  'escalated',
  'eased',
  'cleared',
  'withdrawn',
  'test',
  'reminder',
  'report',
] as const;

export const noticeSchema = z.object({
  event: z.enum(NOTICE_EVENTS),
  at: z.string().describe('UTC'),
  network: z.string(),
  text: z.string().describe('One line for people. Chat services show this field'),
  alarm: alarmSchema.nullable().describe('As it stood after the event. Null in a test'),
});

/** What a channel is told: the body of a webhook. */
export type Notice = z.infer<typeof noticeSchema>;

type AlarmNews = LevelChange | 'reminder';

function headline(event: AlarmNews, alarm: Alarm): string {
  const place = [alarm.station, alarm.other_station].filter((name) => name !== null).join(' and ');
  const label = {
    opened: alarm.level.toUpperCase(),
    escalated: `NOW ${alarm.level.toUpperCase()}`,
    eased: `Eased to ${alarm.level}`,
    cleared: 'Cleared',
    reminder: `${alarm.level.toUpperCase()}, NOT ACKNOWLEDGED`,
    withdrawn: 'NO LONGER WATCHED',
  }[event];
  return `${label}: ${alarm.rule}${place && ` at ${place}`}`;
}

export function alarmNotice(network: string, event: AlarmNews, alarm: Alarm, at: Date): Notice {
  const why = alarm.withdrawn ? `${alarm.withdrawn} The condition may still hold. ` : '';
  const detail =
    alarm.state === 'cleared' ? `${why}The last finding was: ${alarm.message}` : alarm.message;
  const action = alarm.action && alarm.state !== 'cleared' ? ` Action: ${alarm.action}` : '';
  const text = `[${network}] ${headline(event, alarm)}. ${detail}${action}`;
  return { event, at: at.toISOString(), network, text, alarm };
}

export function testNotice(network: string, at: Date): Notice {
  const text = `[${network}] Test: Groundshift's alarms reach this channel.`;
  return { event: 'test', at: at.toISOString(), network, text, alarm: null };
}

export function reportNotice(network: string, at: Date): Notice {
  const text = `[${network}] Monitoring report of ${at.toISOString().slice(0, 10)}`;
  return { event: 'report', at: at.toISOString(), network, text, alarm: null };
}

function paragraph({ text, alarm, at }: Notice): string {
  if (!alarm) return text;
  return [
    text,
    `  Threshold: ${alarm.threshold} ${alarm.unit}`,
    `  Since:     ${alarm.since} (GPS time)`,
    ...(alarm.detected ? [`  Detected:  ${alarm.detected} (GPS time)`] : []),
    `  Noticed:   ${at}`,
    `  Alarm:     ${alarm.id}`,
  ].join('\n');
}

function subjectOf(notices: readonly Notice[]): string {
  const urgency = ({ event, alarm }: Notice): number =>
    ['opened', 'escalated', 'reminder'].includes(event)
      ? 1 + Number(alarm?.level === 'critical')
      : 0;
  const [{ network, event, alarm, text }] = notices.toSorted((a, b) => urgency(b) - urgency(a));
  const first =
    alarm && event !== 'test' && event !== 'report'
      ? `[${network}] ${headline(event, alarm)}`
      : text;
  return notices.length === 1 ? first : `${first}, and ${notices.length - 1} more`;
}

/** One mail for notices that are due together, under the most urgent one's headline. */
export function mailOf(notices: readonly Notice[]): { subject: string; text: string } {
  return { subject: subjectOf(notices), text: `${notices.map(paragraph).join('\n\n')}\n` };
}
