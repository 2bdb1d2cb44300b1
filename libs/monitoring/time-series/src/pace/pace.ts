import { DAY_S, formatGpsTime } from '@groundshift/geodesy';
import type { Analysis } from '../analysis';
import { type AnalysedSeries, timeOf } from '../datum';
import { byComponent, type ByComponent } from '../series';
import { type Acceleration, findAcceleration } from './acceleration';
import { forecastFailure } from './failure-forecast';
import { recentRate } from './recent-rate';
import { smoothMotion } from './smooth-motion';

export type Pace = Pick<
  Analysis,
  | 'recent_rate_mm_per_day'
  | 'recent_rate_uncertainty_mm_per_day'
  | 'recent_rate_since'
  | 'accelerating'
  | 'acceleration'
  | 'failure_forecast'
>;

const round = (value: number): number => Math.round(value * 1e4) / 1e4 + 0;
const rounded = (values: ByComponent): ByComponent => byComponent((c) => round(values[c]));

function describeAcceleration(found: Acceleration): Analysis['acceleration'] {
  return {
    onset: formatGpsTime(found.onset),
    mm_per_day2: round(found.mmPerDay2),
    uncertainty_mm_per_day2: round(found.sigma),
    direction: rounded(found.direction),
    inverse_velocity: found.speeds
      .filter(({ mmPerDay }) => mmPerDay > 0)
      .map(({ start, end, mmPerDay, sigma }) => ({
        time: formatGpsTime(Math.round((start + end) / 2)),
        days_per_mm: Number((1 / mmPerDay).toPrecision(4)),
        uncertainty_days_per_mm: Number((sigma / mmPerDay ** 2).toPrecision(2)),
      })),
  };
}

/** How fast the ground moves now, whether it is speeding up, and when it fails if that goes on. */
export function paceOf(analysed: AnalysedSeries): Pace {
  const series = smoothMotion(analysed);
  const rate = recentRate(series);
  const acceleration = rate && findAcceleration(series);
  const forecast = acceleration && forecastFailure(acceleration);
  return {
    recent_rate_mm_per_day: rate ? rounded(rate.value) : null,
    recent_rate_uncertainty_mm_per_day: rate ? rounded(rate.sigma) : null,
    recent_rate_since: rate ? formatGpsTime(rate.since) : null,
    accelerating: acceleration !== undefined,
    acceleration: acceleration ? describeAcceleration(acceleration) : null,
    failure_forecast: forecast
      ? {
          earliest: formatGpsTime(forecast.earliest),
          likely: formatGpsTime(forecast.likely),
          latest: formatGpsTime(forecast.latest),
        }
      : null,
  };
}

/** A time of a forecast as a date, or to the hour if its window is under two days. More would be false precision. */
export function forecastTime(
  { earliest, latest }: { earliest: string; latest: string },
  time: string,
): string {
  const isNarrow = timeOf(latest) - timeOf(earliest) < 2 * DAY_S;
  return isNarrow ? `${time.slice(0, 10)} ${time.slice(11, 13)}:00` : time.slice(0, 10);
}
