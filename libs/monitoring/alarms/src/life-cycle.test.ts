import { describe, expect, it } from 'vitest';
import type { AlarmLevel } from './alarm';
import { verdictsOf } from './finding';
import { type AlarmLife, concerns, transitionsOf, withdrawal } from './life-cycle';

const finding = (level: AlarmLevel, since = 0) => ({
  level,
  value: 1,
  uncertainty: null,
  threshold: 1,
  since,
  message: '',
});

/** One rule at one station, judged again and again. */
function watch(sameWithinS?: number) {
  const alarms: AlarmLife[] = [];
  const judge = (dataTime: number, level?: AlarmLevel, since?: number) => {
    const verdicts = verdictsOf(
      level ? finding(level, since) : 'quiet',
      alarms.find(({ state }) => state !== 'cleared'),
    );
    const cleared = alarms.filter(({ state }) => state === 'cleared');
    const transitions = transitionsOf(verdicts, cleared, { dataTime, sameWithinS });
    for (const { before, after } of transitions) {
      if (before) Object.assign(before, after);
      else alarms.unshift(after);
    }
    return transitions;
  };
  const news = (...args: Parameters<typeof judge>) =>
    judge(...args)
      .flatMap((one) => one.news ?? [])
      .join();
  return { alarms, judge, news };
}

describe("an alarm's life", () => {
  it('tells each change of level once', () => {
    const { news, alarms } = watch();
    const levels = [
      undefined,
      'warning',
      'warning',
      'critical',
      'warning',
      undefined,
      undefined,
    ] as const;
    expect(levels.map((level, day) => news(day, level))).toEqual([
      '',
      'opened',
      '',
      'escalated',
      'eased',
      'cleared',
      '',
    ]);
    expect(alarms).toHaveLength(1);
  });

  it('makes a new alarm of a new occurrence', () => {
    const { news, alarms } = watch();
    expect([news(1, 'warning'), news(2), news(3, 'warning')]).toEqual([
      'opened',
      'cleared',
      'opened',
    ]);
    expect(alarms).toHaveLength(2);
  });

  it('sends nothing when solving the same data again clears it and brings it back', () => {
    const { news, judge, alarms } = watch();
    news(5, 'warning');
    const again = [...judge(5), ...judge(5, 'warning'), ...judge(6, 'warning')];
    expect(again.map(({ event, news }) => [event, news])).toEqual([
      ['cleared', undefined],
      ['opened', undefined],
      [undefined, undefined],
    ]);
    expect(alarms).toHaveLength(1);
  });

  it('tells of a clearing by reprocessing when newer data bears it out', () => {
    const { news } = watch();
    expect([news(5, 'warning'), news(5), news(6), news(7)]).toEqual(['opened', '', 'cleared', '']);
  });

  it('tells at once when reprocessing makes things worse than ever', () => {
    const { news } = watch();
    const levels = ['warning', 'critical', 'warning', 'critical'] as const;
    expect(levels.map((level) => news(5, level))).toEqual(['opened', 'escalated', '', '']);
  });

  it('stays acknowledged until its level rises', () => {
    const { judge, alarms } = watch();
    judge(1, 'warning');
    Object.assign(alarms[0], { state: 'acknowledged', acknowledged: true });
    expect(judge(2, 'warning')[0].after.state).toBe('acknowledged');
    expect(judge(3, 'critical')[0].after.state).toBe('open');
  });

  it('tells steps apart by their dates', () => {
    const { news, alarms } = watch(5);
    const told = [
      news(10, 'warning', 7),
      news(11),
      news(12, 'warning', 8),
      news(50),
      news(60, 'warning', 57),
    ];
    expect(told).toEqual(['opened', 'cleared', 'opened', 'cleared', 'opened']);
    expect(alarms.map(({ since }) => since)).toEqual([57, 8]);
  });

  it('tells of a withdrawal although no data is newer', () => {
    const { news, alarms } = watch();
    news(1, 'warning');
    expect(withdrawal(alarms[0], 'Its rule was deleted.')).toMatchObject({
      news: 'withdrawn',
      after: { state: 'cleared' },
    });
  });

  it('reaches a channel for critical alarms from when it is critical until it clears', () => {
    const { judge } = watch();
    const levels = ['warning', 'critical', 'warning', undefined] as const;
    expect(levels.map((level, day) => concerns(judge(day, level)[0], 'critical'))).toEqual([
      false,
      true,
      true,
      true,
    ]);
  });
});
