import type { GnssSystem, SatelliteId } from '@groundshift/observations';

/** RINEX numbers an SBAS satellite by its PRN less this. */
export const SBAS_PRN_OFFSET = 100;

export function satelliteId(system: GnssSystem, number: number): SatelliteId {
  return system + String(number).padStart(2, '0');
}

export function satelliteNumber(satellite: SatelliteId): number {
  return Number(satellite.slice(1));
}
