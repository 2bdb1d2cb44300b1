import { max, min } from 'd3-array';
import type { AnalysisView, PlotView } from '@groundshift/contracts';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { levelling } from '@groundshift/presentation';
import { type ByComponent, byComponent } from '@groundshift/time-series';
import { COLUMN_EPOCH, gpsTime } from '../time';
import type { Part } from './axes';

export interface Sample {
  /** The middle of the session, as in an analysis. */
  time: GpsTime;
  valueMm: number;
  sigmaMm: number;
  fixed: boolean;
}

/** Without the steps of equipment. */
export function levelledPlot(plot: PlotView, analysis: AnalysisView | undefined): PlotView {
  const level = levelling(analysis);
  const { east, north, up } = byComponent((c) =>
    plot[`${c}_mm`].map((mm, i) => level(COLUMN_EPOCH + plot.time[i] + plot.session_s / 2, c, mm)),
  );
  return { ...plot, east_mm: east, north_mm: north, up_mm: up };
}

/** The same for the datum of an analysis that begins at a zero date. */
export function levelledDatum(
  fromZero: AnalysisView | undefined,
  whole: AnalysisView | undefined,
): ByComponent | null {
  const { datum_mm: datumMm, first } = fromZero ?? {};
  return datumMm && first
    ? byComponent((c) => levelling(whole)(gpsTime(first), c, datumMm[c]))
    : null;
}

export function samplesOf(plot: PlotView, part: Part, sessionS: number): Sample[] {
  return plot.time.map((start, i) => {
    const { value, sigma } = part.of({
      value: byComponent((c) => plot[`${c}_mm`][i]),
      sigma: byComponent((c) => plot[`sigma_${c}_mm`][i]),
    });
    return {
      time: COLUMN_EPOCH + start + sessionS / 2,
      valueMm: value,
      sigmaMm: sigma,
      fixed: plot.fixed[i],
    };
  });
}

export function spanOfPlots(plots: PlotView[], sessionS: number): TimeSpan | undefined {
  const first = min(plots, ({ time }) => time.at(0));
  const last = max(plots, ({ time }) => time.at(-1));
  if (first === undefined || last === undefined) return undefined;
  return { start: COLUMN_EPOCH + first, end: COLUMN_EPOCH + last + sessionS };
}

/** Cuts at every gap, so that a band never suggests data where there is none. */
export function unbrokenRuns(samples: Sample[], longestStepS: number): Sample[][] {
  const runs: Sample[][] = [];
  samples.forEach((sample, i) => {
    if (i === 0 || sample.time - samples[i - 1].time > longestStepS) runs.push([]);
    runs[runs.length - 1].push(sample);
  });
  return runs;
}
