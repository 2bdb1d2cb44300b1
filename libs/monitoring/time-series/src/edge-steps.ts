import type { GpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { type Departure, earliestDeparture, FAR_SIGMAS, latestDeparture } from './departure';
import { withoutTouched } from './known-steps';
import { STEP_SOLUTIONS } from './motion/event-test';
import { filterSeries, indexFrom, type Series, sessionS, sliceSeries } from './series';

/** Real series hold single strays of a centimetre or two, however small their noise. */
const LEAST_FAR_MM = 20;

/** A departure too near an end of the series for the fit to find it as a step. */
export interface EdgeStep extends Departure {
  /** The start of the first session after it. */
  time: GpsTime;
  /** Whether it stands so far out that it counts as movement by itself. */
  far: boolean;
  /** Whether later solutions, or the epochs of its own session, show it too. */
  confirmed: boolean;
}

export interface Edges {
  early?: EdgeStep;
  late?: EdgeStep;
  /** The series without the solutions that far departures cut off, which would bend the fit. */
  middle: Series;
}

function isFar({ sigmas, value }: Departure): boolean {
  return sigmas >= FAR_SIGMAS && Math.hypot(...Object.values(value)) >= LEAST_FAR_MM;
}

/** Looks at the first and the last solutions. A known step explains what happens across it. */
export function findEdgeSteps(
  whole: Series,
  stepTimes: readonly GpsTime[],
  movements: readonly Movement[],
): Edges {
  const series = withoutTouched(whole, stepTimes);
  const { time } = series;
  const halfS = sessionS(whole) / 2;
  const sinceKnown = indexFrom(
    series,
    Math.max(...stepTimes.filter((t) => t < time[time.length - 1])),
  );
  const tail = latestDeparture(sliceSeries(series, sinceKnown));
  const tailStart = time.length - (tail?.solutions ?? 0);
  const isSeen = movements.some(({ end }) => end >= time[tailStart] - halfS);
  const late = tail && {
    ...tail,
    time: time[tailStart] - halfS,
    far: isSeen || isFar(tail),
    confirmed: isSeen,
  };

  const untilKnown = indexFrom(series, Math.min(...stepTimes.filter((t) => t > time[0])));
  const opening = sliceSeries(series, 0, Math.min(untilKnown, tailStart));
  const head = earliestDeparture(opening);
  const early =
    head && isFar(head)
      ? {
          ...head,
          time: time[head.solutions] - halfS,
          far: true,
          confirmed: time.length - head.solutions >= STEP_SOLUTIONS,
        }
      : undefined;
  const [from, to] = [early?.time ?? -Infinity, late?.far ? late.time : Infinity];
  return { early, late, middle: filterSeries(whole, (at) => at > from && at < to) };
}
