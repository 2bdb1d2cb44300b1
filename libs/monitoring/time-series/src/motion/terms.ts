import { DAY_S, gpsTimeOf, HOUR_S, type GpsTime, YEAR_S } from '@groundshift/geodesy';
import { intervalS, type Series } from '../series';

/** Over less, a yearly cycle cannot be told from a trend and its noise. */
const LEAST_SEASONAL_SPAN_S = 2 * YEAR_S;
/** Campaigns in one season say nothing about the others. */
const LEAST_MONTHS_SEEN = 9;
/** The ionosphere and the weather give short sessions a daily cycle, which is not movement. */
const LONGEST_DIURNAL_INTERVAL_S = 4 * HOUR_S;
const LEAST_DIURNAL_SPAN_S = 3 * DAY_S;
const PHASE_ORIGIN = gpsTimeOf(2000, 1, 1);

/** A step, or a change of rate that starts as a ramp. */
export interface MotionEvent {
  kind: 'step' | 'ramp';
  time: GpsTime;
}

/** One parameter of a station's motion. The velocity is a ramp from the first solution. */
export type Term = { kind: 'offset' } | MotionEvent | { kind: 'cosine' | 'sine'; periodS: number };

/** What one unit of a term adds at a moment. A ramp's unit is 1 mm/yr. */
export function termAt(term: Term, time: GpsTime): number {
  switch (term.kind) {
    case 'offset':
      return 1;
    case 'step':
      return time >= term.time ? 1 : 0;
    case 'ramp':
      return Math.max(time - term.time, 0) / YEAR_S;
    case 'cosine':
      return Math.cos((2 * Math.PI * (time - PHASE_ORIGIN)) / term.periodS);
    case 'sine':
      return Math.sin((2 * Math.PI * (time - PHASE_ORIGIN)) / term.periodS);
  }
}

export function columnOf(term: Term, { time }: Series): Float64Array {
  return time.map((moment) => termAt(term, moment));
}

function cyclePeriodsS(series: Series): number[] {
  const spanS = series.time[series.time.length - 1] - series.time[0];
  const monthOf = (time: GpsTime): number => Math.floor((12 * time) / YEAR_S) % 12;
  const seasonal =
    spanS >= LEAST_SEASONAL_SPAN_S && new Set(series.time.map(monthOf)).size >= LEAST_MONTHS_SEEN;
  const diurnal = spanS >= LEAST_DIURNAL_SPAN_S && intervalS(series) <= LONGEST_DIURNAL_INTERVAL_S;
  return [...(seasonal ? [YEAR_S, YEAR_S / 2] : []), ...(diurnal ? [DAY_S, DAY_S / 2] : [])];
}

/** Offset, velocity, and the cycles that the span allows. */
export function steadyTerms(series: Series): Term[] {
  return [
    { kind: 'offset' },
    { kind: 'ramp', time: series.time[0] },
    ...cyclePeriodsS(series).flatMap((periodS): Term[] => [
      { kind: 'cosine', periodS },
      { kind: 'sine', periodS },
    ]),
  ];
}
