import { median } from '@groundshift/estimation';
import { DAY_S, spanAround } from '@groundshift/geodesy';
import {
  byComponent,
  indexFrom,
  type Series,
  seriesOf,
  type SeriesPoint,
  sliceSeries,
} from './series';

/** One solution at the noon of each day that has any. */
export function dailyMedians(series: Series): Series {
  const days: SeriesPoint[] = [];
  for (let start = 0; start < series.time.length;) {
    const span = spanAround(series.time[start], DAY_S);
    const day = sliceSeries(series, start, indexFrom(series, span.end));
    days.push({
      time: span.start + DAY_S / 2,
      offsetMm: byComponent((component) => median(day.offsetMm[component])),
      sigmaMm: byComponent((component) => median(day.sigmaMm[component])),
    });
    start += day.time.length;
  }
  return seriesOf(days);
}
