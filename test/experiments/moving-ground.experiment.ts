// The default rules and the forecast on real series, and the model of loads on a simulated dam.
// Arguments: any of `still`, `forecast`, `surges` and `dam`. Default: all.
import { median, rollup } from 'd3-array';
import {
  DEFAULT_RULES,
  isSolutionRule,
  judgeSolutions,
  ruleSchema,
  type SolutionRule,
} from '@groundshift/alarms';
import { DAY_S, formatGpsDate, YEAR_S } from '@groundshift/geodesy';
import {
  analyseSeries,
  byComponent,
  loadModelOf,
  onAxis,
  paceOf,
  type Series,
  sliceSeries,
} from '@groundshift/time-series';
import { DOWNSTREAM, hydrostaticMm, simulatedDam } from '../alarms/dam.fixture';
import { forecastScores, realSeries, surgesOf, tenv3Series } from '../alarms/real-series.fixture';
import { replay } from '../alarms/replay.fixture';

const YEAR_OF_DAYS = 365;
const tally = (names: string[]) =>
  [...rollup(names, (all) => all.length, String)].map((pair) => pair.join(' ')).join(', ');
const paceAt = (series: Series, count: number) =>
  paceOf({
    series: sliceSeries(series, Math.max(count - 400, 0), count),
    analysis: { steps: [], scatter_mm: null },
  });

/** References would take the plate's motion away, so it is taken away here. Each year is replayed as a new station. */
function still() {
  for (const { station, series } of tenv3Series()) {
    const velocity = analyseSeries(series).velocity_mm_per_year;
    const offsetMm = byComponent((c) =>
      series.offsetMm[c].map(
        (mm, i) => mm - (velocity[c] * (series.time[i] - series.time[0])) / YEAR_S,
      ),
    );
    const alarms = [];
    for (let start = 0; start < series.time.length; start += YEAR_OF_DAYS) {
      const year = sliceSeries({ ...series, offsetMm }, start, start + YEAR_OF_DAYS);
      alarms.push(
        ...replay(year).map((alarm) => ({
          ...alarm,
          date: formatGpsDate(year.time[alarm.count - 1]),
        })),
      );
    }
    const alone = alarms.filter(({ message }) => message.includes('yet to confirm'));
    const critical = alarms.filter(({ level }) => level === 'critical');
    console.log(
      `${station}, ${(series.time.length / 365.25).toFixed(1)} years of solutions: ${alarms.length} alarms, ${critical.length} opened as critical, ${alone.length} unconfirmed`,
    );
    console.log(
      `  ${tally(alarms.map(({ rule }) => rule))}\n  by month: ${tally(alarms.map(({ date }) => date.slice(5, 7)).sort())}`,
    );
    if (alarms.length < 12) console.log(`  ${alarms.map(({ date }) => date).join(' ')}`);
  }
}

function forecast() {
  const ngl = tenv3Series().map(({ series }) => series);
  const kilauea = realSeries('series/kilauea-2020/solutions.csv').map(({ series }) => series);
  const trials = [
    ['tenv3 noise', ngl, 200, {}],
    ['Kilauea as noise', kilauea, 100, {}],
    ['tenv3 noise, from rest', ngl, 100, { fromRest: true }],
    ['tenv3 noise, exponent 1.3', ngl, 100, { exponent: 1.3 }],
  ] as const;
  for (const [name, noises, cases, options] of trials) {
    const { widthsDays, ...scores } = forecastScores(noises, cases, options);
    console.log(
      `${name}, ${cases} cases: ${JSON.stringify(scores)}, median window ${median(widthsDays).toFixed(1)} days`,
    );
  }
}

/** Whether, on a day, a default rule on rate stands, or one on steps names a step since a time. */
function isFlagged(series: Series, index: number, since: number) {
  const part = sliceSeries(series, Math.max(index - 400, 0), index + 1);
  const evidence = { name: 'M', series: part, analysis: analyseSeries(part), sessions: [] };
  return DEFAULT_RULES.filter(isSolutionRule)
    .filter(({ kind }) => kind === 'rate' || kind === 'step')
    .some((rule) =>
      judgeSolutions(rule, evidence as never, []).some(
        ({ finding }) => finding && (rule.kind === 'rate' || finding.since >= since),
      ),
    );
}

function surges() {
  for (const { station, series } of realSeries('series/cleveland-corral/solutions.csv')) {
    const paces = Array.from(series.time, (_, i) => paceAt(series, i + 1));
    const outliers = analyseSeries(series).outliers.length / series.time.length;
    console.log(`${station}: ${series.time.length} days, ${(100 * outliers).toFixed(2)}% outliers`);
    const { starts, speeds } = surgesOf(series, 1);
    const days = (start: number) => [start, start + 1, start + 2].filter((i) => i < paces.length);
    const isRight = (i: number) =>
      speeds[i] > 10 && Math.abs(paces[i].recent_rate_mm_per_day?.north / speeds[i] - 1) <= 0.3;
    const missed = (holds: (index: number, start: number) => boolean) =>
      starts
        .filter((start) => !days(start).some((index) => holds(index, start)))
        .map((start) => formatGpsDate(series.time[start]));
    const unflagged = missed((index, start) => isFlagged(series, index, series.time[start - 1]));
    console.log(
      `  ${starts.length} surges; not measured: ${missed(isRight)}; not flagged: ${unflagged}`,
    );
    const lastedDays = [];
    paces.forEach(({ failure_forecast }, i) => {
      if (!failure_forecast || paces[i - 1]?.failure_forecast) return;
      const end = paces.findIndex((pace, later) => later > i && !pace.failure_forecast);
      lastedDays.push(Math.round((series.time.at(end) - series.time[i]) / DAY_S));
    });
    console.log(
      `  ${lastedDays.length} forecasts, withdrawn after ${lastedDays.sort((a, b) => a - b).join(', ')} days`,
    );
  }
}

function dam() {
  const rule = ruleSchema.parse({
    kind: 'unexplained-movement',
    name: 'Drift',
    direction: 'along',
    warning: 2.5,
  }) as SolutionRule;
  for (const noiseMm of [1, 2]) {
    const [errorsMm, alarms] = [[], [0, 0]];
    for (let seed = 1; seed <= 100; seed++) {
      for (const [index, driftMm] of [0, 4].entries()) {
        const { series, reservoir } = simulatedDam({ seed, noiseMm, driftMm });
        const analysis = { steps: [], scatter_mm: null };
        const evidence = {
          name: 'C',
          series,
          analysis,
          sessions: [],
          axis: DOWNSTREAM,
          loads: [reservoir],
        };
        alarms[index] += judgeSolutions(rule, evidence as never, []).length;
        if (driftMm > 0) continue;
        const [{ curve }] = loadModelOf({ series, analysis }, [reservoir]).responses;
        const { value, displacement_mm, uncertainty_mm: sigma } = curve.at(-1);
        const { along } = onAxis(DOWNSTREAM, { value: displacement_mm, sigma }).value;
        errorsMm.push(along - hydrostaticMm(value) + hydrostaticMm(curve[0].value));
      }
    }
    const rmsMm = Math.hypot(...errorsMm) / Math.sqrt(errorsMm.length);
    console.log(
      `Simulated dams, noise ${noiseMm} mm: response off by ${rmsMm.toFixed(2)} mm RMS; of 100, ${alarms[1]} alarm with a 4 mm drift and ${alarms[0]} without`,
    );
  }
}

const PARTS = { forecast, dam, surges, still };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  PARTS[name]();
