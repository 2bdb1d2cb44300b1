import { describe, expect, it } from 'vitest';
import {
  judgeSolutions,
  type RuleInput,
  ruleSchema,
  type SolutionRule,
  watches,
} from '@groundshift/alarms';
import { DAY_S } from '@groundshift/geodesy';
import { analyseSeries } from '@groundshift/time-series';
import {
  NOISE_MIXES,
  START,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';
import { findsStep, replay } from './replay.fixture';

const ruleOf = (rule: Partial<RuleInput>) =>
  ruleSchema.parse({ name: 'Rule', ...rule }) as SolutionRule;
const day = (index: number) => START + index * DAY_S;
const upFrom =
  (first: number, up: number) =>
  ({ index }) => ({ up: index >= first ? up : 0 });
const quiet = (count: number, motion) =>
  syntheticSeries({ count, motion, levelMm: { east: 0.5, north: 0.5, up: 1 } });

const moved = (kind: string, time: number, displacementM: number[], end = time) => ({
  ...{ kind, time, end, displacementM },
  detected: time + 30,
  sigmaM: [0.002, 0.002, 0.004],
});

function judge(
  rule: Partial<RuleInput>,
  series,
  { knownSteps = [], sessions = [], standing = [], movements = [] } = {},
) {
  const evidence = {
    name: 'M',
    series,
    analysis: analyseSeries(series, knownSteps, movements),
    sessions,
    movements,
  };
  return judgeSolutions(ruleOf(rule), evidence, standing).map(({ finding }) => finding ?? 'clears');
}

describe('a rule', () => {
  it.each([
    [{ kind: 'step', direction: 'vertical' }, 'Give a warning threshold'],
    [{ kind: 'missing-data', warning: 5, critical: 5 }, 'must be above the warning'],
    [{ kind: 'unfixed', warning: 120 }, 'cannot pass 100'],
    [
      { kind: 'differential-settlement', warning: 5, station: 'a', other_station: 'A' },
      'two different',
    ],
    [{ kind: 'reference-moved', warning: 5, datum: '1/2/21' }, 'Write the date'],
    [{ kind: 'reference-moved', warning: 5, confirmations: 0 }, 'confirmations'],
    [{ kind: 'missing-data', warning: 5, name: 'A\nBcc: b' }, 'Control characters'],
  ])('is refused as %j', (rule, message) =>
    expect(() => ruleOf(rule as RuleInput)).toThrow(message),
  );

  it('watches the station that it names, or else all that it suits', () => {
    const stations = [
      { id: 'R', role: 'reference' },
      { id: 'M', role: 'monitor' },
    ] as const;
    const watched = (rule) =>
      stations.filter((one) => watches(ruleOf({ warning: 1, ...rule }), one)).map(({ id }) => id);
    expect(watched({ kind: 'velocity', direction: 'vertical' })).toEqual(['R', 'M']);
    expect(watched({ kind: 'reference-moved' })).toEqual(['R']);
    expect(watched({ kind: 'displacement', direction: 'vertical', station: 'r' })).toEqual(['R']);
  });
});

describe('displacement', () => {
  const rule = { kind: 'displacement', direction: 'vertical', warning: 10, critical: 30 } as const;

  it('needs its confirmations, and has two levels', () => {
    expect(judge(rule, quiet(22, upFrom(20, -15)))).toEqual([]);
    expect(judge(rule, quiet(23, upFrom(20, -15)))).toMatchObject([
      { level: 'warning', message: expect.stringContaining('mm down') },
    ]);
    expect(judge(rule, quiet(23, upFrom(20, -40)))).toMatchObject([
      { level: 'critical', threshold: 30 },
    ]);
  });

  it('alarms on one solution that is far beyond its threshold and its noise', () => {
    expect(judge(rule, quiet(21, upFrom(20, -500)))).toMatchObject([
      { level: 'critical', detected: day(21), message: expect.stringContaining('yet to confirm') },
    ]);
    expect(judge(rule, quiet(2, upFrom(1, -500)))).toMatchObject([{ level: 'critical' }]);
    const noisy = quiet(21, upFrom(20, -500));
    noisy.sigmaMm.up[20] = 100;
    expect(judge(rule, noisy)).toEqual([]);
  });

  it('takes a single confirmation, and says when it had enough', () => {
    const sunk = (count: number) => quiet(count, upFrom(20, -15));
    expect(judge({ ...rule, confirmations: 1 }, sunk(21))).toMatchObject([{ detected: day(21) }]);
    expect(judge(rule, sunk(30))).toMatchObject([{ detected: day(23) }]);
  });

  it.each([1, 2, 3])('stays up after a slide that follows solution %i', (before) => {
    const standing = [{ level: 'critical', since: day(before) }];
    for (let count = before + 1; count < 14; count++) {
      const judged = judge(rule, quiet(count, upFrom(before, -500)), { standing });
      expect(judged).toMatchObject([{ level: 'critical', value: expect.closeTo(500, -1) }]);
    }
  });

  it('counts a step within the first session, although no solution lies before it', () => {
    const movements = [moved('step', day(0.5), [0, 0, -0.4])];
    expect(judge(rule, quiet(9, upFrom(0, -400)), { movements })).toMatchObject([
      { value: expect.closeTo(400, -1), since: day(0.5) },
    ]);
  });

  it('is not cleared by solutions that do not fix', () => {
    const series = quiet(26, ({ index }) => ({ up: index >= 20 && index < 23 ? -40 : 0 }));
    const sessions = Array.from(series.time, (_, i) => ({
      start: day(i),
      end: day(i + 1),
      fixed: i < 23,
    }));
    const standing = [{ level: 'critical', since: day(20) }];
    expect(judge(rule, series, { standing })).toEqual(['clears']);
    expect(judge(rule, series, { standing, sessions })).toEqual([]);
  });

  it('does not believe solutions whose sigmas are as large', () => {
    const series = quiet(23, upFrom(20, -15));
    series.sigmaMm.up.fill(10, 20);
    expect(judge(rule, series)).toEqual([]);
  });

  it('counts from its datum', () => {
    expect(judge({ ...rule, datum: '2021-01-25' }, quiet(40, upFrom(20, -15)))).toEqual([]);
  });

  it('leaves out a change of equipment, but not a step that a user entered', () => {
    const judged = (source) =>
      judge(rule, quiet(40, upFrom(20, 20)), { knownSteps: [{ time: day(20), source, note: '' }] });
    expect([judged('equipment').length, judged('user').length]).toEqual([0, 1]);
  });

  it('holds just below its threshold, and clears well below it', () => {
    const standing = [{ level: 'warning', since: day(20) }];
    const at = (up: number) =>
      syntheticSeries({ count: 30, mix: NOISE_MIXES.none, motion: upFrom(20, up) });
    expect(judge(rule, at(9), { standing })).toMatchObject([{ level: 'warning' }]);
    expect(judge(rule, at(7), { standing })).toEqual(['clears']);
  });
});

describe('velocity', () => {
  const rule = { kind: 'velocity', direction: 'horizontal', warning: 30, window_days: 60 } as const;

  it('is that of the latest days', () => {
    const started = judge(
      rule,
      quiet(300, ({ years }) => ({ east: -60 * Math.max(years - 0.6, 0) })),
    );
    expect(started).toMatchObject([
      { value: expect.closeTo(60, -1), message: expect.stringContaining('to the west') },
    ]);
    expect(
      judge(
        rule,
        quiet(300, ({ years }) => ({ east: -60 * Math.min(years, 0.6) })),
      ),
    ).toEqual([]);
  });

  it('is not made by a step', () => {
    expect(
      judge(
        rule,
        quiet(100, ({ index }) => ({ east: index >= 70 ? 30 : 0 })),
      ),
    ).toEqual([]);
  });
});

describe('a step', () => {
  const rule = { kind: 'step', direction: 'vertical', warning: 10, hold_days: 20 } as const;
  const standing = [{ level: 'warning', since: day(20) }];

  it('is an alarm from its third solution until its days are over', () => {
    expect(judge(rule, quiet(22, upFrom(20, 15)))).toEqual([]);
    expect(judge(rule, quiet(23, upFrom(20, 15)))).toMatchObject([
      { since: day(20), value: expect.closeTo(15, -0.7) },
    ]);
    expect(judge(rule, quiet(45, upFrom(20, 15)), { standing })).toEqual(['clears']);
  });

  it('clears when a user explains it, or when the data no longer shows it', () => {
    const knownSteps = [{ time: day(20), source: 'user', note: 'Blasting' }];
    expect(judge(rule, quiet(30, upFrom(20, 15)), { standing, knownSteps })).toEqual(['clears']);
    expect(judge(rule, quiet(30, upFrom(20, 0)), { standing })).toEqual(['clears']);
  });

  it('keeps its alarm while it is too faint to be detected anew', () => {
    const faint = syntheticSeries({
      count: 40,
      mix: NOISE_MIXES.none,
      motion: upFrom(20, 10),
      levelMm: { east: 8, north: 8, up: 8 },
    });
    expect(analyseSeries(faint).steps).toEqual([]);
    expect(judge(rule, faint, { standing })).toMatchObject([{ since: day(20) }]);
  });
});

describe('sudden movement', () => {
  const rule = { kind: 'sudden-movement', warning: 20, critical: 50, hold_days: 10 } as const;
  const judged = (movements, { count = 3, standing = [] } = {}) =>
    judge(rule, quiet(count, undefined), { movements, standing });

  it('is an alarm from the epoch that showed it', () => {
    expect(judged([moved('step', day(2.5), [0.3, 0, -0.4])])).toMatchObject([
      { level: 'critical', value: 500, since: day(2.5), detected: day(2.5) + 30 },
    ]);
    expect(judged([moved('step', day(2.5), [0.015, 0, 0])])).toEqual([]);
  });

  it('makes one alarm of creep over several sessions, and another of a later step', () => {
    const creep = [0, 1].map((from) => moved('creep', day(from), [0.08, 0, 0], day(from + 1) - 30));
    expect(judged([...creep, moved('step', day(2.5), [0, 0.03, 0])])).toMatchObject([
      { level: 'critical', value: 160, since: day(0), detected: expect.closeTo(day(0.25), -2) },
      { level: 'warning', value: 30, since: day(2.5) },
    ]);
  });

  it('outlasts its days until it is acknowledged, but is not raised for an old archive', () => {
    const movements = [moved('step', day(2.5), [0.3, 0, 0])];
    const standing = (acknowledged: boolean) => [
      { level: 'critical', since: day(2.5), acknowledged },
    ];
    expect(judged(movements, { count: 20, standing: standing(false) })).toMatchObject([
      { value: 300 },
    ]);
    expect(judged(movements, { count: 20, standing: standing(true) })).toEqual(['clears']);
    expect(judged(movements, { count: 20 })).toEqual([]);
  });

  it('gives the other rules’ alarms of the same slide its time', () => {
    const evidence = { movements: [moved('step', day(20.75), [0, 0, -0.1])] };
    for (const own of [{ kind: 'step' }, { kind: 'displacement', confirmations: 1 }] as const) {
      expect(
        judge(
          { ...own, direction: 'vertical', warning: 60 },
          quiet(21, upFrom(20, -100)),
          evidence,
        ),
      ).toMatchObject([{ since: day(20.75), detected: day(20.75) + 30 }]);
    }
  });
});

describe('rules on sessions', () => {
  const sessionsOf = (marks: string) =>
    [...marks].map((mark, index) => ({
      start: day(index),
      end: day(index + 1),
      fixed: mark !== 'x',
      namedAsMoved: mark === 'm',
    }));

  it('count those that do not fix', () => {
    const judged = (marks: string) =>
      judge({ kind: 'unfixed', warning: 10, critical: 75, sessions: 4 }, quiet(0, undefined), {
        sessions: sessionsOf(marks),
      });
    expect(judged('xxxx...x')).toEqual([]);
    expect(judged('....x.x.')).toMatchObject([{ level: 'warning', value: 50, since: day(4) }]);
    expect(judged('....xxxx')).toMatchObject([{ level: 'critical' }]);
  });

  it('notice a reference that sinks slowly, or that the others keep disagreeing with', () => {
    const rule = { kind: 'reference-moved', warning: 20 } as const;
    expect(
      judge(
        rule,
        quiet(1000, ({ years }) => ({ up: -10 * years })),
      ),
    ).toMatchObject([{ value: expect.closeTo(27, -1) }]);
    expect(judge(rule, quiet(6, undefined), { sessions: sessionsOf('.m..mm') })).toEqual([]);
    expect(judge(rule, quiet(6, undefined), { sessions: sessionsOf('..mmmm') })).toMatchObject([
      { since: day(2) },
    ]);
  });
});

// `npm run experiment -- alarms` does this at full size.
describe('the default rules, on simulated noise of 2 mm in the plane and 5 mm in height', () => {
  const mix = NOISE_MIXES.even;

  it.each(['horizontal', 'vertical'])('find 95% of %s steps by the third solution', (direction) => {
    const seeds = Array.from({ length: 200 }, (_, seed) => seed);
    const found = seeds.filter((seed) => findsStep({ direction, seed, mix, before: 30 + seed }));
    expect(found.length).toBeGreaterThanOrEqual(190);
  });

  it('wake nobody for one outlier that is not far beyond the thresholds', () => {
    const motion = ({ index }) => (index % 20 === 15 ? { east: 9, up: -20 } : {});
    expect(replay(syntheticSeries({ count: 80, mix, motion }))).toEqual([]);
  });
});
