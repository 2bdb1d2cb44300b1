import {
  DAY_S,
  formatGpsTime,
  fromEnu,
  gpsTimeOf,
  RADIANS_PER_DEGREE,
  toEcef,
} from '@groundshift/geodesy';
import type { ReportData, ReportStation } from './report-data';

const START = gpsTimeOf(2013, 4, 1);
const SITE = toEcef({
  latitudeRad: 22.7 * RADIANS_PER_DEGREE,
  longitudeRad: 113.6 * RADIANS_PER_DEGREE,
  heightM: 10,
});

const wobble = (seed: number) => Math.sin(seed * 12.9898) + Math.sin(seed * 78.233);

export function station(
  id: string,
  eastM: number,
  northM: number,
  more: Partial<ReportStation> = {},
) {
  const position = fromEnu([eastM, northM, 0], SITE);
  return { id, role: 'reference', position, solutions: [], wrmsMm: {}, ...more } as ReportStation;
}

export function monitor(
  id: string,
  eastM: number,
  northM: number,
  sessions: number,
  sessionS = DAY_S,
) {
  const base = station(id, eastM, northM);
  const solutions = (['direct', 'corrected'] as const).flatMap((mode) => {
    const noise = mode === 'direct' ? 6 : 1.5;
    return Array.from({ length: sessions }, (_, i) => ({
      start: START + i * sessionS,
      end: START + (i + 1) * sessionS,
      mode,
      status: 'fixed' as const,
      position: base.position,
      offsetMm: {
        east: noise * wobble(i + eastM),
        north: noise * wobble(i + northM),
        up: noise * wobble(i + noise) - (20 * i) / sessions,
      },
      sigmaMm: { east: noise / 2, north: noise / 2, up: noise },
      note: '',
    }));
  });
  return station(id, eastM, northM, {
    role: 'monitor',
    solutions,
    interpolation: {
      master: 'GD08',
      weights: { GD08: 0.4571, GD03: 0.423, GD10: 0.1199 },
      alphaSquares: 0.19,
      noiseFactor: 1.18,
      inside: true,
    },
    wrmsMm: {
      direct: { east: 8.2, north: 6.9, up: 13.5, position: 17.2 },
      corrected: { east: 2, north: 2.1, up: 6.6, position: 7.2 },
    },
  });
}

export function analysis(upMmPerYear: number, sigma: number, end = START + 14 * DAY_S) {
  const [first, last] = [START, end].map(formatGpsTime);
  return {
    mode: 'corrected' as const,
    solutions: 14,
    first,
    last,
    method: 'robust-trend' as const,
    velocity_mm_per_year: { east: 0.2, north: -0.1, up: upMmPerYear },
    uncertainty_mm_per_year: { east: sigma, north: sigma, up: sigma },
    pairs: null,
    scatter_mm: null,
    seasonal: null,
    steps: [],
    rate_change: null,
    outliers: [],
    trend: [
      { time: first, offset_mm: { east: 0, north: 0, up: 0 } },
      { time: last, offset_mm: { east: 0, north: 0, up: -20 } },
    ],
  };
}

export function residuals(reference: string, day: number, points = 60) {
  const satellites = Array.from({ length: 30 }, (_, prn) => {
    const time = Array.from(
      { length: points },
      (_, i) => START + day * DAY_S + prn * 2300 + (i * 18_000) / points,
    );
    const residualMm = time.map(
      (t) => 25 * Math.sin(t / 2500 + prn) * Math.sin((t * Math.PI) / DAY_S) + wobble(t),
    );
    return { satellite: `G${prn + 1}`, time, residualMm, ionosphereMm: residualMm };
  });
  return { master: 'GD08', reference, lengthM: 4400, fixedShare: 0.98, rmsMm: 12.3, satellites };
}

export function reportData(monitors: ReportStation[], more: Partial<ReportData> = {}): ReportData {
  return {
    network: 'nansha',
    simulated: false,
    version: '1.0.0',
    stations: [
      station('GD08', 0, 0),
      station('GD03', 4054, 1711),
      station('GD10', 3557, -2865),
      ...monitors,
    ],
    residuals: [],
    warnings: [],
    ...more,
  };
}
