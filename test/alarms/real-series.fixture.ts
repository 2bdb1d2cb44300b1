import { readFileSync } from 'node:fs';
import { DAY_S } from '@groundshift/geodesy';
import { sharedData } from '@groundshift/testing';
import {
  analyseSeries,
  byComponent,
  readSeriesFile,
  type Series,
  sliceSeries,
  timeOf,
} from '@groundshift/time-series';
import { normalSource } from '../../libs/monitoring/time-series/src/synthetic-series.fixture';

export function realSeries(...path: string[]) {
  return readSeriesFile(readFileSync(sharedData(...path)), path.at(-1)).series;
}

export const tenv3Series = () =>
  ['IWAC.NA12', 'LWCK.NA12', 'UTUR', 'HUSB'].flatMap((name) =>
    realSeries('formats/timeseries-tenv3', `${name}.tenv3`),
  );

const CASE_SOLUTIONS = 200;

/**
 * Real noise with creep that fails `leadDays` after the last solution. The creep has lasted 30 to
 * 120 days, and reaches one to ten times `leastSpeed`, in mm a day, five days before failure. Its speed is
 * `(failure − time)^−exponent`; `fromRest` takes away the speed at its onset.
 */
export function failingSlope(
  noises: Series[],
  seed: number,
  { leadDays = 5, exponent = 1, fromRest = false, leastSpeed = 5 } = {},
) {
  const normal = normalSource(seed);
  const uniform = () => Math.atan2(normal(), normal()) / (2 * Math.PI) + 0.5;
  const whole = noises[seed % noises.length];
  const start = Math.floor(uniform() * (whole.time.length - CASE_SOLUTIONS));
  const noise = sliceSeries(whole, start, start + CASE_SOLUTIONS);
  const failure = noise.time.at(-1) + leadDays * DAY_S;
  const [lastsDays, speed, azimuth] = [
    30 + 90 * uniform(),
    leastSpeed * 10 ** uniform(),
    2 * Math.PI * uniform(),
  ];
  const dip = 0.6 * uniform();
  const direction = {
    east: Math.cos(dip) * Math.sin(azimuth),
    north: Math.cos(dip) * Math.cos(azimuth),
    up: -Math.sin(dip),
  };
  const integral = (days: number) =>
    exponent === 1 ? Math.log(days) : days ** (1 - exponent) / (1 - exponent);
  const distanceMm = (time: number) => {
    const left = Math.min((failure - time) / DAY_S, lastsDays);
    const steady = fromRest ? (lastsDays - left) / lastsDays ** exponent : 0;
    return speed * 5 ** exponent * (integral(lastsDays) - integral(left) - steady);
  };
  const offsetMm = byComponent((c) =>
    noise.offsetMm[c].map((mm, i) => mm + direction[c] * distanceMm(noise.time[i])),
  );
  return { noise, failure, series: { ...noise, offsetMm } };
}

/** How many of some cases are forecast at all, within 2.5 days, and with the day in the window. */
export function forecastScores(noises: Series[], cases: number, options = {}) {
  const scores = { forecast: 0, near: 0, held: 0, ofNoise: 0, widthsDays: [] as number[] };
  for (let seed = 1; seed <= cases; seed++) {
    const { noise, series, failure } = failingSlope(noises, seed, options);
    scores.ofNoise += Number(analyseSeries(noise).failure_forecast !== null);
    const forecast = analyseSeries(series).failure_forecast;
    if (!forecast) continue;
    const [earliest, likely, latest] = [forecast.earliest, forecast.likely, forecast.latest].map(
      timeOf,
    );
    scores.forecast++;
    scores.near += Number(Math.abs(likely - failure) <= 2.5 * DAY_S);
    scores.held += Number(earliest <= failure && failure <= latest);
    scores.widthsDays.push((latest - earliest) / DAY_S);
  }
  return scores;
}

/** Runs of three or more days of over 10 mm each, by the index of their first day. */
export function surgesOf({ time, offsetMm }: Series, leastDays = 3) {
  const speeds = Array.from(
    time,
    (t, i) => ((offsetMm.north[i] - offsetMm.north[i - 1]) * DAY_S) / (t - time[i - 1]),
  );
  const starts = speeds.flatMap((_, i) =>
    !(speeds[i - 1] > 10) &&
    speeds.slice(i, i + leastDays).filter((speed) => speed > 10).length === leastDays
      ? i
      : [],
  );
  return { speeds, starts };
}
