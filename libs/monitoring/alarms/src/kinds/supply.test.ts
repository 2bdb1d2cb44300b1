import { describe, expect, it } from 'vitest';
import { DAY_S, gpsTimeOf, HOUR_S } from '@groundshift/geodesy';
import { ruleSchema, type RuleOf } from '../rule';
import { isLive, judgeMissingData, judgeMissingOrbits } from './supply';

const NOW = gpsTimeOf(2026, 6, 10);
const rule = <Kind extends 'missing-data' | 'missing-orbits'>(kind: Kind) =>
  ruleSchema.parse({ kind, name: kind, warning: 6, critical: 24 }) as RuleOf<Kind>;
const ago = (hours: number) => NOW - hours * HOUR_S;

describe('rules on the clock', () => {
  it('expect nothing more of an archive', () => {
    expect(isLive([{ dataEnd: NOW - 400 * DAY_S, arrivedAt: NOW }])).toBe(false);
    expect(isLive([{ dataEnd: NOW - 400 * DAY_S, arrivedAt: NOW - 399 * DAY_S }])).toBe(true);
  });

  it.each([
    [5, undefined],
    [7, 'warning'],
    [30, 'critical'],
  ])('rate %i h since the newest data came as %s', (hours, level) => {
    const station = {
      name: 'A',
      expectedSince: 0,
      newest: { dataEnd: ago(hours + 48), arrivedAt: ago(hours) },
    };
    const judgement = judgeMissingData(rule('missing-data'), station, NOW);
    expect(judgement).toEqual(level ? expect.objectContaining({ level, value: hours }) : 'quiet');
  });

  it('notice a station that has never sent anything', () => {
    const judgement = judgeMissingData(
      rule('missing-data'),
      { name: 'A', expectedSince: ago(8) },
      NOW,
    );
    expect(judgement).toMatchObject({
      level: 'warning',
      message: expect.stringContaining('no data'),
    });
  });

  it('count the longest wait for orbits', () => {
    const waiting = [
      { day: ago(48), arrivedAt: ago(25) },
      { day: ago(24), arrivedAt: ago(1) },
    ];
    expect(judgeMissingOrbits(rule('missing-orbits'), waiting, NOW)).toMatchObject({
      level: 'critical',
      value: 25,
      since: ago(48),
    });
    expect(judgeMissingOrbits(rule('missing-orbits'), [], NOW, 'critical')).toBe('quiet');
  });
});
