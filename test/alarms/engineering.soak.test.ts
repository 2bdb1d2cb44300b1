import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  judgeSolutions,
  lastReportTime,
  ruleSchema,
  type SolutionRule,
  templateFault,
  testNotice,
  watches,
  webhookBody,
} from '@groundshift/alarms';
import { DAY_S, formatGpsTime, gpsTimeOf } from '@groundshift/geodesy';
import { hasSharedData, sharedData } from '@groundshift/testing';
import {
  analyseSeries,
  loadModelOf,
  onAxis,
  paceOf,
  readLoads,
  sliceSeries,
} from '@groundshift/time-series';
import {
  NOISE_MIXES,
  START,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';
import { DOWNSTREAM, hydrostaticMm, simulatedDam } from './dam.fixture';
import { failingSlope, realSeries, surgesOf } from './real-series.fixture';

const ruleOf = (rule: object) => ruleSchema.parse({ name: 'Rule', ...rule }) as SolutionRule;

function judge(rule: object, series, { standing = [], ...more } = {}) {
  const evidence = { name: 'M', series, analysis: analyseSeries(series), sessions: [], ...more };
  return judgeSolutions(ruleOf(rule), evidence, standing).map(({ finding }) => finding ?? 'clears');
}

const noisy = (count: number, motion?) => syntheticSeries({ count, mix: NOISE_MIXES.even, motion });

describe('a rule along an axis', () => {
  const axis = { name: 'downslope', azimuth_deg: 90 };
  const rule = { kind: 'displacement', direction: 'along', sign: 'positive', warning: 20 };
  const moved = (east: number, north: number) =>
    noisy(25, ({ index }) => (index >= 20 ? { east, north } : {}));

  it('counts only the sense and the direction that it names', () => {
    expect(judge(rule, moved(30, 0), { axis })).toMatchObject([
      { message: expect.stringContaining('mm downslope') },
    ]);
    expect(judge(rule, moved(-30, 0), { axis })).toEqual([]);
    expect(judge(rule, moved(0, -30), { axis })).toEqual([]);
    expect(judge({ ...rule, direction: 'across' }, moved(0, -30), { axis })).toHaveLength(1);
  });

  it('watches the stations of its group that have an axis', () => {
    const watched = (station: object) =>
      watches(ruleOf({ ...rule, group: 'crest' }), { id: 'M', role: 'monitor', ...station });
    expect(
      [{ group: 'crest', axis }, { group: 'toe', axis }, { group: 'crest' }].map(watched),
    ).toEqual([true, false, false]);
  });
});

describe.runIf(hasSharedData())('a real slide that only goes north', () => {
  it('is given no step to the south', () => {
    const backwards = realSeries('series/cleveland-corral/solutions.csv').flatMap(
      ({ station, series }) =>
        analyseSeries(series).steps.flatMap(({ date, size_mm }) =>
          size_mm.north < -50 ? `${station} ${date} ${size_mm.north}` : [],
        ),
    );
    expect(backwards).toEqual([]);
  });
});

describe('the rules on pace', () => {
  const rate = { kind: 'rate', warning: 5, critical: 20 };

  it('take a surge for a rate, and a step for none', () => {
    const surge = (count: number) =>
      noisy(count, ({ index }) => ({ north: 30 * Math.max(index - 39, 0) }));
    expect(judge(rate, surge(44))).toMatchObject([
      { level: 'critical', value: expect.closeTo(30, -0.8) },
    ]);
    for (const count of [41, 42, 43, 44]) {
      const step = noisy(count, ({ index }) => ({ north: index >= 40 ? 300 : 0 }));
      expect(judge(rate, step)).toEqual([]);
      expect(analyseSeries(step)).toMatchObject({ accelerating: false, failure_forecast: null });
    }
  });

  it('forecast a failure, and withdraw it when the ground stops', () => {
    const failure = 70.5;
    const distanceMm = (index: number) =>
      200 * Math.log(50 / Math.min(failure - Math.min(index, 65) - 0.5, 50));
    const slope = (count: number) => noisy(count, ({ index }) => ({ east: distanceMm(index) }));
    const rule = { kind: 'failure-forecast', warning: 30, critical: 7 };
    expect(judge(rule, slope(66))).toMatchObject([
      { level: 'critical', value: expect.closeTo(4, -0.4) },
    ]);
    expect(judge({ kind: 'acceleration', warning: 1 }, slope(66))).toHaveLength(1);
    const standing = [{ level: 'critical', since: START }];
    expect(analyseSeries(slope(67)).failure_forecast).toBeNull();
    expect(judge(rule, slope(68), { standing })).toEqual(['clears']);
  });

  it('see no acceleration in steady creep', () => {
    const analysis = analyseSeries(noisy(90, ({ index }) => ({ east: 10 * index })));
    expect(analysis).toMatchObject({
      accelerating: false,
      recent_rate_mm_per_day: { east: expect.closeTo(10, 0) },
    });
  });
});

// `npm run experiment -- moving-ground` does these at full size.
describe('a simulated dam', () => {
  const rule = { kind: 'unexplained-movement', direction: 'along', warning: 2.5 };

  it('gives up its response to the reservoir', () => {
    const { series, reservoir } = simulatedDam();
    const [{ curve }] = loadModelOf({ series, analysis: analyseSeries(series) }, [
      reservoir,
    ]).responses;
    for (const { value: levelM, displacement_mm: value, uncertainty_mm: sigma } of curve) {
      const truthMm = hydrostaticMm(levelM) - hydrostaticMm(curve[0].value);
      expect(Math.abs(onAxis(DOWNSTREAM, { value, sigma }).value.along - truthMm)).toBeLessThan(
        1.5,
      );
    }
  });

  it('alarms on a drift of 4 mm, and not on its seasons', () => {
    const judged = (driftMm: number) => {
      const { series, reservoir } = simulatedDam({ driftMm });
      return judge(rule, series, { axis: DOWNSTREAM, loads: [reservoir] });
    };
    expect(judged(0)).toEqual([]);
    expect(judged(4)).toMatchObject([
      { message: expect.stringMatching(/mm downstream .* Reservoir, the seasons/) },
    ]);
  });
});

describe.runIf(hasSharedData())('real moving ground', () => {
  it('shows the eruption of Kilauea as movement, not as outliers', () => {
    for (const { station, series } of realSeries('series/kilauea-2020/solutions.csv')) {
      if (!['BYRL', 'CRIM', 'UWEV'].includes(station)) continue;
      const { steps, outliers } = analyseSeries(series);
      expect(steps.at(-1).date >= '2020-12-21').toBe(true);
      expect(outliers.filter(({ time }) => time >= '2020-12-20')).toEqual([]);
    }
  });

  it('measures each surge of Cleveland Corral within its first three days', () => {
    const { series } = realSeries('series/cleveland-corral/solutions.csv').find(
      ({ station }) => station === 'MID_E2B',
    );
    const { starts, speeds } = surgesOf(series);
    expect(starts.length).toBeGreaterThan(8);
    for (const start of starts) {
      const errors = [start, start + 1, start + 2].map((day) => {
        const pace = paceOf({
          series: sliceSeries(series, 0, day + 1),
          analysis: { steps: [], scatter_mm: null },
        });
        return Math.abs(pace.recent_rate_mm_per_day.north / speeds[day] - 1);
      });
      expect(Math.min(...errors)).toBeLessThan(0.3);
    }
    expect(analyseSeries(series).outliers.length / series.time.length).toBeLessThan(0.02);
  });

  it('reads the rain and the piezometers of Cleveland Corral as they were published', () => {
    const file = sharedData('series/cleveland-corral/CCmiddle_daily_2002_2018.csv');
    const { loads, warnings } = readLoads(readFileSync(file), 'rain.csv');
    expect(loads.map(({ kind }) => kind)).toEqual([
      'other',
      ...Array(5).fill('pore-pressure'),
      'rainfall',
    ]);
    // The gauge's total stands at 828.55 mm on 2006-01-25, and at 832.61 a day later.
    const { time, value, unit } = loads.at(-1);
    expect([value[time.indexOf(gpsTimeOf(2006, 1, 26, 12))], unit]).toEqual([4.06, 'mm']);
    expect(warnings.map(({ code }) => code)).toEqual(['running-total']);
  });

  it('forecasts a failure on the noise of a real station, and none from the noise alone', () => {
    const noises = realSeries('formats/timeseries-tenv3/UTUR.tenv3').map(({ series }) => series);
    const { series, noise, failure } = failingSlope(noises, 1, { leastSpeed: 20 });
    const { earliest, latest } = analyseSeries(series).failure_forecast;
    expect(earliest < formatGpsTime(failure) && formatGpsTime(failure) < latest).toBe(true);
    expect(latest < formatGpsTime(failure + 5 * DAY_S)).toBe(true);
    expect(analyseSeries(noise).failure_forecast).toBeNull();
  });
});

describe('notices', () => {
  const notice = { ...testNotice('dam', new Date(0)), text: 'A "B" <C> & 坝' };
  const body = (form) => webhookBody(form, '1', notice).body;

  it('take the forms of chat services', () => {
    expect(JSON.parse(body({ format: 'slack' }))).toEqual({ text: 'A "B" &lt;C&gt; &amp; 坝' });
    expect(JSON.parse(body({ format: 'teams' })).attachments[0].content.body[0].text).toBe(
      notice.text,
    );
    expect(JSON.parse(body({ format: 'dingtalk' }))).toEqual({
      msgtype: 'text',
      text: { content: notice.text },
    });
    const long = webhookBody({ format: 'wecom' }, '1', { ...notice, text: '坝'.repeat(900) }).body;
    expect(Buffer.byteLength(JSON.parse(long).text.content)).toBeLessThanOrEqual(2048);
  });

  it('are escaped for a template, whose slips are named', () => {
    expect(JSON.parse(body({ format: 'template', template: '{"m": "{{text}}"}' })).m).toBe(
      notice.text,
    );
    const form = {
      format: 'template',
      template: 'To=1&Body={{ text }}',
      content_type: 'application/x-www-form-urlencoded',
    };
    expect(new URLSearchParams(body(form)).get('Body')).toBe(notice.text);
    expect(templateFault('{"m": "{{txt}}"}', 'application/json')).toContain('{{txt}} is not known');
    expect(templateFault('{"m": {{text}}}', 'application/json')).toContain('not JSON');
  });

  it.each([
    ['daily', '2021-03-16T23:00:00Z'],
    ['weekly', '2021-03-14T23:00:00Z'],
    ['monthly', '2021-02-28T23:00:00Z'],
  ] as const)('of a %s report fall due at seven in the site’s morning', (schedule, due) => {
    expect(
      formatGpsTime(lastReportTime(schedule, 'Asia/Shanghai', gpsTimeOf(2021, 3, 17, 22))),
    ).toBe(due);
  });
});
