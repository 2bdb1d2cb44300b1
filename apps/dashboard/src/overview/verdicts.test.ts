import type { NetworkOverview } from '@groundshift/contracts';
import { gpsTimeOf } from '@groundshift/geodesy';
import { expect, it } from 'vitest';
import { dataVerdict, movementVerdict } from './verdicts';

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

it('does not call a network still before it has a velocity', () => {
  const verdict = movementVerdict(network({ motion: { judged: 0, moving: 0, fastest: null } }));
  expect(verdict).toMatchObject({ tone: 'neutral', value: 'Not known yet' });
});
