import { DAY_S, formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import { z } from 'zod';
import { type AnalysedSeries, groundMovement } from '../datum';
import { byComponent, type ByComponent } from '../series';
import { type Load, LOAD_KINDS } from './load';
import { fitLoads, type LoadFit } from './load-fit';

/** A drift that lay within the fitted days would pass for part of the model. */
const WATCHED_S = 180 * DAY_S;
const MOST_WATCHED_SHARE = 1 / 3;
export const RESIDUAL_WINDOW_DAYS = 14;

const components = z.object({ east: z.number(), north: z.number(), up: z.number() });

export const loadModelSchema = z.object({
  fitted_until: z.string().nullable().describe('Later days are predicted. Null if there is no fit'),
  fitted_days: z.int(),
  responses: z.array(
    z.object({
      load: z.string(),
      kind: z.enum(LOAD_KINDS),
      unit: z.string(),
      range_mm: components.describe('From the least to the most that the load has caused'),
      curve: z
        .array(
          z.object({ value: z.number(), displacement_mm: components, uncertainty_mm: components }),
        )
        .describe('From the displacement at the lowest value. Empty for rainfall'),
    }),
  ),
  annual_amplitude_mm: components.nullable(),
  trend_mm_per_year: components.nullable(),
  trend_uncertainty_mm_per_year: components.nullable(),
  scatter_mm: components.nullable(),
  residual_mm: components
    .nullable()
    .describe('The mean of what the model leaves in the last 14 days'),
  residual_uncertainty_mm: components.nullable(),
  days: z.array(z.object({ time: z.string(), model_mm: components, residual_mm: components })),
  notes: z.array(z.string()),
});
export type LoadModel = z.infer<typeof loadModelSchema>;

/** By default the fit spares the last 180 days, or the last third of a shorter series. */
export function defaultFitEnd({ series: { time } }: AnalysedSeries): GpsTime {
  const last = time[time.length - 1];
  return last - Math.min(WATCHED_S, MOST_WATCHED_SHARE * (last - time[0]));
}

/** A string says why there is no fit. */
export function fitGround(
  analysed: AnalysedSeries,
  loads: readonly Load[],
  until = defaultFitEnd(analysed),
): LoadFit | string {
  if (analysed.series.time.length === 0) return 'There are no solutions to fit.';
  return fitLoads(groundMovement(analysed), loads, until);
}

const rounded = (values: ByComponent): ByComponent =>
  byComponent((c) => Math.round(values[c] * 100) / 100 + 0);

/** In the form that users see. */
export function loadModelOf(
  analysed: AnalysedSeries,
  loads: readonly Load[],
  until?: GpsTime,
): LoadModel {
  const fit = fitGround(analysed, loads, until);
  if (typeof fit === 'string') {
    const absent = {
      annual_amplitude_mm: null,
      trend_mm_per_year: null,
      trend_uncertainty_mm_per_year: null,
    };
    const unknown = { scatter_mm: null, residual_mm: null, residual_uncertainty_mm: null };
    return {
      fitted_until: null,
      fitted_days: 0,
      responses: [],
      ...absent,
      ...unknown,
      days: [],
      notes: [fit],
    };
  }
  const { series, modelMm, fittedDays } = fit;
  const residual = fit.residualAt(series.time.length - 1, RESIDUAL_WINDOW_DAYS * DAY_S);
  return {
    fitted_until: formatGpsTime(series.time[fittedDays - 1] + DAY_S / 2),
    fitted_days: fittedDays,
    responses: fit.responses.map(({ load: { name, kind, unit }, rangeMm, curve }) => ({
      ...{ load: name, kind, unit, range_mm: rounded(rangeMm) },
      curve: curve.map(({ at, value, sigma }) => ({
        value: Number(at.toPrecision(7)),
        displacement_mm: rounded(value),
        uncertainty_mm: rounded(sigma),
      })),
    })),
    annual_amplitude_mm: fit.annualAmplitudeMm && rounded(fit.annualAmplitudeMm),
    trend_mm_per_year: rounded(fit.trendMmPerYear.value),
    trend_uncertainty_mm_per_year: rounded(fit.trendMmPerYear.sigma),
    scatter_mm: rounded(fit.scatterMm),
    residual_mm: rounded(residual.value),
    residual_uncertainty_mm: rounded(residual.sigma),
    days: Array.from(series.time, (time, i) => ({
      time: formatGpsTime(time),
      model_mm: rounded(byComponent((c) => modelMm[c][i])),
      residual_mm: rounded(byComponent((c) => series.offsetMm[c][i] - modelMm[c][i])),
    })),
    notes: fit.notes,
  };
}
