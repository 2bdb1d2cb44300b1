import { DAY_S, type GpsTime, spanAround } from '@groundshift/geodesy';
import { dailyMedians } from '../daily-medians';
import { indexFrom, intervalS, pointAt, type Series, sliceSeries } from '../series';
import { findMotion, type Motion } from './motion';
import { findOutliers } from './outliers';

/** A hundred days of hourly solutions: ample for their noise and for a fresh step. */
const RECENT_SOLUTIONS = 2400;

/**
 * `findMotion` at a bounded cost. Years of short sessions are searched as daily medians, and only
 * the latest solutions one by one, so an old step is dated to its day and a fresh one to its session.
 */
export function findMotionAtTwoScales(
  series: Series,
  stepTimes: readonly GpsTime[],
): Motion | undefined {
  const count = series.time.length;
  if (count <= 2 * RECENT_SOLUTIONS || intervalS(series) >= DAY_S)
    return findMotion(series, stepTimes);
  const recent = findMotion(sliceSeries(series, -RECENT_SOLUTIONS), stepTimes);
  const freshSteps = recent?.detected.filter(({ kind }) => kind === 'step') ?? [];
  // The median of an unfinished day has some of the daily cycle left in it.
  const lastDay = spanAround(series.time[count - 1], DAY_S);
  const days = dailyMedians(sliceSeries(series, 0, indexFrom(series, lastDay.start)));
  const overall = findMotion(days, [...stepTimes, ...freshSteps.map(({ time }) => time)]);
  if (!recent || !overall) return findMotion(series, stepTimes);
  return {
    fit: overall.fit,
    rate: overall.rate,
    recentFit: recent.fit,
    known: [...recent.known, ...overall.known].filter(
      ({ time }, index, all) =>
        stepTimes.includes(time) && all.findIndex((step) => step.time === time) === index,
    ),
    detected: [...overall.detected, ...freshSteps].sort((a, b) => a.time - b.time),
    reversed: new Set([...overall.reversed, ...recent.reversed]),
    outliers: [...findOutliers(series)].map((index) => pointAt(series, index)),
  };
}
