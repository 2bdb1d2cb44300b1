import type { StationView } from '@groundshift/contracts';
import { expect, it } from 'vitest';
import { findingsOf } from './findings';

const TODAY = '2024-05-02T00:00:00Z';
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
