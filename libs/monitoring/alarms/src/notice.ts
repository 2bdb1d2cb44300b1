import type { Alarm, LevelChange } from './alarm';

/** What a channel is told: the body of a webhook. */
export interface Notice {
  event: LevelChange | 'test';
  /** UTC. */
  at: string;
  network: string;
  /** One line for people. Chat services show this field. */
  text: string;
  /** As it stood after the event. Null in a test. */
  alarm: Alarm | null;
}

function headline(event: LevelChange, alarm: Alarm): string {
  const place = [alarm.station, alarm.other_station].filter((name) => name !== null).join(' and ');
  const label = {
    opened: alarm.level.toUpperCase(),
    escalated: `NOW ${alarm.level.toUpperCase()}`,
    eased: `Eased to ${alarm.level}`,
    cleared: 'Cleared',
  }[event];
  return `${label}: ${alarm.rule}${place && ` at ${place}`}`;
}

export function alarmNotice(network: string, event: LevelChange, alarm: Alarm, at: Date): Notice {
  const detail = event === 'cleared' ? `The last finding was: ${alarm.message}` : alarm.message;
  const text = `[${network}] ${headline(event, alarm)}. ${detail}`;
  return { event, at: at.toISOString(), network, text, alarm };
}

export function testNotice(network: string, at: Date): Notice {
  const text = `[${network}] Test: Groundshift's alarms reach this channel.`;
  return { event: 'test', at: at.toISOString(), network, text, alarm: null };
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
    event === 'opened' || event === 'escalated' ? 1 + Number(alarm?.level === 'critical') : 0;
  const [{ network, event, alarm, text }] = notices.toSorted((a, b) => urgency(b) - urgency(a));
  const first = alarm && event !== 'test' ? `[${network}] ${headline(event, alarm)}` : text;
  return notices.length === 1 ? first : `${first}, and ${notices.length - 1} more`;
}

/** One mail for notices that are due together, under the most urgent one's headline. */
export function mailOf(notices: readonly Notice[]): { subject: string; text: string } {
  return { subject: subjectOf(notices), text: `${notices.map(paragraph).join('\n\n')}\n` };
}
