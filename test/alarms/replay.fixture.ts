import { DEFAULT_RULES, isSolutionRule, judgeSolutions, watches } from '@groundshift/alarms';
import { analyseSeries, sliceSeries, type Series } from '@groundshift/time-series';
import {
  normalSource,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';

const MOVEMENT_RULES = DEFAULT_RULES.filter(isSolutionRule).filter(
  (rule) => rule.kind !== 'unfixed' && watches(rule, { id: 'M', role: 'monitor' }),
);

function evidenceOf(series: Series) {
  return { name: 'M', series, analysis: analyseSeries(series), sessions: [] };
}

/** Feeds a series to the default movement rules a solution at a time; lists the alarms opened. */
export function replay(series: Series, stride = 1) {
  const standing = new Map(MOVEMENT_RULES.map((rule) => [rule, []]));
  const opened = [];
  for (let count = 1; count <= series.time.length; count += stride) {
    const evidence = evidenceOf(sliceSeries(series, 0, count));
    for (const rule of MOVEMENT_RULES) {
      const verdicts = judgeSolutions(rule, evidence, standing.get(rule));
      const kept = standing.get(rule).filter((alarm) => !verdicts.some((v) => v.alarm === alarm));
      standing.set(rule, [...kept, ...verdicts.flatMap(({ finding }) => finding ?? [])]);
      const fresh = verdicts.filter(({ alarm }) => !alarm);
      opened.push(...fresh.map(({ finding }) => ({ rule: rule.name, count, ...finding })));
    }
  }
  return opened;
}

/** Whether a step alarm stands at the third solution after a step of 10 mm across or 20 mm in height. */
export function findsStep({ direction, before, seed, ...options }) {
  const normal = normalSource(-seed);
  const azimuth = Math.atan2(normal(), normal());
  const step =
    direction === 'vertical'
      ? { up: 20 * Math.sign(azimuth) }
      : { east: 10 * Math.sin(azimuth), north: 10 * Math.cos(azimuth) };
  const motion = ({ index }) => (index >= before ? step : {});
  const evidence = evidenceOf(syntheticSeries({ ...options, seed, count: before + 3, motion }));
  const rule = MOVEMENT_RULES.find((rule) => rule.kind === 'step' && rule.direction === direction);
  // A false alarm that stands from long before is no find.
  const earliest = evidence.series.time[before - 4];
  return judgeSolutions(rule, evidence, []).some(({ finding }) => finding.since >= earliest);
}
