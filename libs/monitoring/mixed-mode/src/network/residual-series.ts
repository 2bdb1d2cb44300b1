import { distanceM, type GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { indexRows } from '../sky/rows';
import type { ResidualProduct } from './product';
import { rootMeanSquare } from './residuals';

export interface SatelliteResiduals {
  satellite: SatelliteId;
  time: GpsTime[];
  residualMm: number[];
  ionosphereMm: number[];
}

/** One reference baseline in one session. Residuals are about each epoch's mean over the satellites. */
export interface BaselineResiduals {
  master: string;
  reference: string;
  lengthM: number;
  fixedShare: number;
  rmsMm: number;
  satellites: SatelliteResiduals[];
}

function toTenthsOfMm(valueM: number): number {
  return Math.round(valueM * 10_000) / 10;
}

/** A product's residuals for plotting, thinned evenly. */
export function residualSeries(
  { layout, hub, references }: ResidualProduct,
  mostPointsPerSatellite = Infinity,
): BaselineResiduals[] {
  if (!hub) return [];
  const { slots, rowAt, epochs } = indexRows(layout);
  return references
    .filter(({ id }) => id !== hub.id)
    .map(({ id, marker, residualM, ionosphereM, fixedShare }) => {
      const satellites = new Map<SatelliteId, SatelliteResiduals>();
      for (const [slot, { satellite }] of slots.entries()) {
        const rows = rowAt.subarray(slot * epochs.length, (slot + 1) * epochs.length);
        const present = [...rows.keys()].filter((epoch) => Number.isFinite(residualM[rows[epoch]]));
        // Of a BeiDou satellite's two channels, the first that has residuals is shown.
        if (present.length === 0 || satellites.has(satellite)) continue;
        const stride = Math.max(1, Math.ceil(present.length / mostPointsPerSatellite));
        const shown = present.filter((_, place) => place % stride === 0);
        satellites.set(satellite, {
          satellite,
          time: shown.map((epoch) => epochs[epoch]),
          residualMm: shown.map((epoch) => toTenthsOfMm(residualM[rows[epoch]])),
          ionosphereMm: shown.map((epoch) => toTenthsOfMm(ionosphereM[rows[epoch]])),
        });
      }
      return {
        master: hub.id,
        reference: id,
        lengthM: distanceM(marker, hub.marker),
        fixedShare,
        rmsMm: 1000 * rootMeanSquare(residualM),
        satellites: [...satellites.values()],
      };
    });
}
