import type { StationView } from '@groundshift/contracts';
import { expect, it } from 'vitest';
import { findingsOf } from './findings';

const TODAY = '2024-05-02T00:00:00Z';
const NOTICES = { rules: 1, channels: 1, failing: 0, error: null, lacks_mail_server: false };
const station = (id: string, latest: object | null) =>
  ({
    id,
    role: 'monitor',
    velocity: null,
    latest: latest && { start: TODAY, status: 'fixed', mode: 'corrected', note: '', ...latest },
  }) as StationView;

it('names every station whose latest result is not to be relied on', () => {
  const stations = [
    ...['A', 'B', 'C'].map((id) => ({
      ...station(id, { mode: 'dual' }),
      role: 'reference' as const,
    })),
    station('GOOD', {}),
    station('NEW', null),
    station('LATE', { start: '2024-05-01T00:00:00Z' }),
    station('FLOAT', { status: 'float' }),
    station('DIRECT', { mode: 'direct' }),
  ];
  const findings = findingsOf({
    stations,
    alarms: [],
    sources: [],
    notices: NOTICES,
    lastSession: TODAY,
    warnings: [],
  });
  expect(findings.map(({ station, kind }) => `${station} ${kind}`)).toEqual([
    'NEW no data',
    'LATE no data',
    'FLOAT float',
    'DIRECT uncorrected',
  ]);
});

it('makes one finding of a slide that passes several rules, and says why nobody would be told', () => {
  const alarm = (kind: string, level: string) => ({
    id: kind,
    rule: kind,
    message: kind,
    kind,
    level,
    state: 'open',
    station: 'A',
    other_station: null,
    since: TODAY,
  });
  const findings = findingsOf({
    ...{ stations: [], sources: [], lastSession: TODAY, warnings: [] },
    alarms: [
      alarm('step', 'critical'),
      alarm('unfixed', 'warning'),
      alarm('sudden-movement', 'critical'),
    ],
    notices: { ...NOTICES, failing: 2, error: 'Refused.', lacks_mail_server: true },
  });
  expect(findings.map(({ kind }) => kind)).toEqual([
    'critical',
    'warning',
    'no mail server',
    'notices fail',
  ]);
  expect(findings[0].text).toBe('sudden-movement Also: step.');
});
