import type { NetworkOverview } from '@groundshift/contracts';
import { gpsTimeOf } from '@groundshift/geodesy';
import { expect, it } from 'vitest';
import { alarmVerdict, dataVerdict, movementVerdict } from './verdicts';

const network = (more: Partial<NetworkOverview>) =>
  ({
    session: '24h',
    simulated: false,
    monitors: 4,
    references: 3,
    last_session: '2024-05-01T00:00:00Z',
    fixed_in_last_session: 4,
    ...more,
  }) as NetworkOverview;

it('trusts yesterday’s session until today’s is overdue', () => {
  expect(dataVerdict(network({}), gpsTimeOf(2024, 5, 3, 5))).toEqual({
    tone: 'good',
    value: '4 of 4 fixed',
    detail: 'Session of 2024-05-01, ended 29 h ago',
  });
  expect(dataVerdict(network({}), gpsTimeOf(2024, 5, 3, 7))).toMatchObject({
    tone: 'warning',
    value: '31 h old',
  });
});

it.each([
  [3, 'warning'],
  [0, 'critical'],
])('takes %d fixed monitors of four for a %s state', (fixed, tone) => {
  expect(
    dataVerdict(network({ fixed_in_last_session: fixed }), gpsTimeOf(2024, 5, 2, 1)).tone,
  ).toBe(tone);
});

const quiet = {
  first_session: '2024-04-01T00:00:00Z',
  open_alarms: { warning: 0, critical: 0 },
  notices: { rules: 3, channels: 1, failing: 0, error: null, lacks_mail_server: false },
};
const motion = {
  judged: 4,
  moving: 0,
  fastest: null,
  awaiting_confirmation: 0,
  unjudged: 0,
  foremost: null,
};
const tones = (more: object, day = 2) =>
  [alarmVerdict, movementVerdict].map(
    (verdict) =>
      verdict(network({ ...quiet, motion: { ...motion, ...more } }), gpsTimeOf(2024, 5, day, 1))
        .tone,
  );

it('gives a tick only to a network that is known to be at rest now', () => {
  expect(tones({})).toEqual(['good', 'good']);
  expect(tones({}, 9)).not.toContain('good');
  expect(tones({ judged: 0, unjudged: 4 })).not.toContain('good');
  expect(tones({ unjudged: 1 })).not.toContain('good');
  expect(
    tones({ awaiting_confirmation: 1, foremost: { station: 'A', motion: null } }),
  ).not.toContain('good');
});
