import type { Rule, RuleKind } from '@groundshift/alarms';

type KeysOfEach<Union> = Union extends unknown ? keyof Union : never;

/** A field that only some kinds of rule have. */
export type RuleOption = Exclude<KeysOfEach<Rule>, keyof Rule>;

interface KindDescription {
  label: string;
  /** What is compared with the thresholds. */
  measures: string;
  options: RuleOption[];
}

const AIMED = ['station', 'group', 'direction', 'sign'] as const;
const EVIDENCE = ['sigmas', 'confirmations'] as const;

export const RULE_KIND_DESCRIPTIONS: Record<RuleKind, KindDescription> = {
  'sudden-movement': {
    label: 'Sudden movement',
    measures: 'The size of a step or of creep within a session, or in live data.',
    options: ['station', 'direction', 'hold_days'],
  },
  displacement: {
    label: 'Displacement',
    measures: 'How far a station is from where it was on the datum date.',
    options: [...AIMED, 'datum', ...EVIDENCE],
  },
  velocity: {
    label: 'Velocity',
    measures: 'How fast a station has moved over the latest days.',
    options: [...AIMED, 'window_days', ...EVIDENCE],
  },
  step: {
    label: 'Step',
    measures: 'The size of a jump from one session to the next.',
    options: [...AIMED, 'hold_days'],
  },
  rate: {
    label: 'Present rate',
    measures: 'How fast a station has moved over the latest hours.',
    options: [...AIMED, 'window_hours', ...EVIDENCE],
  },
  acceleration: {
    label: 'Acceleration',
    measures: 'How much faster a station gets each day.',
    options: [...AIMED, 'confirmations'],
  },
  'failure-forecast': {
    label: 'Failure forecast',
    measures:
      'The days to the earliest failure, if the ground goes on speeding up. Fewer days are worse.',
    options: ['station', 'group', 'confirmations'],
  },
  'unexplained-movement': {
    label: 'Unexplained movement',
    measures: 'What the fit on loads, seasons and time leaves.',
    options: [...AIMED, 'loads', 'fit_until', 'window_days', 'sigmas'],
  },
  'differential-settlement': {
    label: 'Differential settlement',
    measures: 'How much the height between two stations has changed since the datum date.',
    options: ['station', 'other_station', 'datum', ...EVIDENCE],
  },
  'reference-moved': {
    label: 'Moved reference',
    measures: 'How far a reference has moved against the others.',
    options: ['station', 'datum', ...EVIDENCE],
  },
  'missing-data': {
    label: 'Missing data',
    measures: 'For how long a station has sent nothing.',
    options: ['station'],
  },
  'silent-stream': {
    label: 'Silent stream',
    measures: 'For how long a station with an enabled stream has sent no new epoch.',
    options: ['station'],
  },
  'lost-fix': {
    label: 'Lost fix',
    measures: 'For how long a monitor has streamed without getting a live position.',
    options: ['station', 'needs'],
  },
  'missing-orbits': {
    label: 'Missing orbits',
    measures: 'For how long sessions have lacked orbits.',
    options: [],
  },
  unfixed: {
    label: 'Solutions that do not fix',
    measures: 'The share of the latest sessions that are float or rejected.',
    options: ['station', 'sessions'],
  },
};
