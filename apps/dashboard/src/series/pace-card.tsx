import { max } from 'd3-array';
import type { VNode } from 'preact';
import type { AnalysisView } from '@groundshift/contracts';
import { DAY_S } from '@groundshift/geodesy';
import { describeForecast, moment, Prose } from '@groundshift/presentation';
import { type Datum, INK, LEVEL_COLOURS, type Pen } from '../charts/pen';
import { TimeChart } from '../charts/time-chart';
import { Card } from '../controls/page';
import { gpsTime } from '../time';

/** The slow first speeds would squash the last ones, which are those that matter. */
const MOST_RANGE_RATIO = 12;

/** The inverse velocity of a station that is speeding up, and the window in which it reaches zero. */
export function PaceCard({ analysis }: { analysis: AnalysisView }): VNode {
  const { acceleration, failure_forecast: forecast, last } = analysis;
  if (!acceleration || !last) return <></>;
  const points = acceleration.inverse_velocity.map((one) => ({ ...one, time: gpsTime(one.time) }));
  const newest = points.at(-1);
  const high =
    1.15 *
    Math.min(
      max(points, (one) => one.days_per_mm) ?? 1,
      MOST_RANGE_RATIO * (newest?.days_per_mm ?? 1),
    );
  const start = gpsTime(acceleration.onset);
  const end = gpsTime(forecast?.latest ?? last);
  const span = { start, end: end + Math.max((end - start) / 12, DAY_S / 24) };
  const paint = (pen: Pen): void => {
    if (forecast && newest) {
      const [earliest, likely, latest] = [forecast.earliest, forecast.likely, forecast.latest].map(
        gpsTime,
      );
      pen.area(
        [
          [earliest, 0],
          [earliest, high],
          [latest, high],
          [latest, 0],
        ],
        `${LEVEL_COLOURS.critical}22`,
      );
      pen.line(
        [
          [newest.time, newest.days_per_mm],
          [likely, 0],
        ],
        { colour: LEVEL_COLOURS.critical, dashed: true, width: 1.5 },
      );
    }
    for (const { time, days_per_mm: value, uncertainty_days_per_mm: sigma } of points)
      pen.line(
        [
          [time, value - sigma],
          [time, value + sigma],
        ],
        { colour: '#8894a0' },
      );
    pen.markers(
      points.map(({ time, days_per_mm }): Datum => [time, days_per_mm]),
      { colour: INK, size: 6, shape: 'dot' },
    );
  };
  const outlook = forecast
    ? describeForecast(forecast)
    : 'the speeds so far set no date of failure';
  const gain = `${acceleration.mm_per_day2.toPrecision(2)} mm/day²`;
  return (
    <Card
      title="Speeding up"
      about={<Prose text={`Since ${moment(acceleration.onset)}, now by ${gain}; ${outlook}.`} />}
    >
      <figure>
        <figcaption>
          <strong>Inverse velocity, days per mm</strong>
        </figcaption>
        <TimeChart
          description="Inverse velocity over time"
          {...{ span, paint }}
          range={[0, high]}
          onZoom={() => undefined}
        />
      </figure>
      <p class="note">
        Before a slope fails, the inverse of its speed falls towards zero.{' '}
        {forecast && 'The band is the window of failure. '}
        Many slides surge and stop, and a forecast is withdrawn when the ground slows down.
      </p>
    </Card>
  );
}
