/** RINEX system letters: GPS, GLONASS, Galileo, BeiDou, QZSS, SBAS, NavIC. */
export type GnssSystem = 'G' | 'R' | 'E' | 'C' | 'J' | 'S' | 'I';

/** The systems that are stored, and that solutions can use. The others are read and reported as unused. */
export const SOLVED_SYSTEMS = ['G', 'E', 'C', 'J', 'R'] as const;
export type SolvedSystem = (typeof SOLVED_SYSTEMS)[number];

/** As in RINEX 3: `G02`, `C59`, `J01`. */
export type SatelliteId = string;

/** Band and attribute as in RINEX 3.04: `1C`, `2W`, and `2I` for BeiDou B1I. */
export type SignalCode = string;

const MEGAHERTZ: Record<GnssSystem, Record<string, number | undefined>> = {
  G: { 1: 1575.42, 2: 1227.6, 5: 1176.45 },
  R: { 3: 1202.025, 4: 1600.995, 6: 1248.06 },
  E: { 1: 1575.42, 5: 1176.45, 6: 1278.75, 7: 1207.14, 8: 1191.795 },
  C: { 1: 1575.42, 2: 1561.098, 5: 1176.45, 6: 1268.52, 7: 1207.14, 8: 1191.795 },
  J: { 1: 1575.42, 2: 1227.6, 5: 1176.45, 6: 1278.75 },
  S: { 1: 1575.42, 5: 1176.45 },
  I: { 1: 1575.42, 5: 1176.45, 9: 2492.028 },
};

/** Each GLONASS satellite sends these bands at a whole number of steps from their centre. */
const GLONASS_BANDS: Record<string, { centreHz: number; stepHz: number } | undefined> = {
  1: { centreHz: 1602e6, stepHz: 562_500 },
  2: { centreHz: 1246e6, stepHz: 437_500 },
};

export function systemOf(satellite: SatelliteId): GnssSystem {
  return satellite[0] as GnssSystem;
}

export function isSolvedSystem(system: string): system is SolvedSystem {
  return (SOLVED_SYSTEMS as readonly string[]).includes(system);
}

/** Whether a signal's frequency varies by satellite, as in GLONASS's bands 1 and 2. */
export function needsFrequencyNumber(system: GnssSystem, signal: SignalCode): boolean {
  return system === 'R' && GLONASS_BANDS[signal[0]] !== undefined;
}

/**
 * Undefined for an unknown band, and for GLONASS's bands 1 and 2 without the satellite's frequency
 * number. All other signals ignore that number.
 */
export function frequencyHz(
  system: GnssSystem,
  signal: SignalCode,
  frequencyNumber?: number,
): number | undefined {
  const band = system === 'R' && GLONASS_BANDS[signal[0]];
  if (band && frequencyNumber !== undefined) return band.centreHz + band.stepHz * frequencyNumber;
  const megahertz = MEGAHERTZ[system][signal[0]];
  return megahertz === undefined ? undefined : Math.round(megahertz * 1e6);
}

/** Whether a signal is in the upper L band, which cheap receivers track: L1, E1, B1I or B1C. */
export function isFirstBand(system: GnssSystem, signal: SignalCode): boolean {
  return signal[0] === '1' || (system === 'C' && signal[0] === '2');
}
