import type { GnssSystem, SatelliteId } from '@groundshift/observations';

const SYSTEM_NAMES: Record<GnssSystem, string> = {
  G: 'GPS',
  R: 'GLONASS',
  E: 'Galileo',
  C: 'BeiDou',
  J: 'QZSS',
  S: 'SBAS',
  I: 'NavIC',
};

export function isGnssSystem(letter: string): letter is GnssSystem {
  return Object.hasOwn(SYSTEM_NAMES, letter);
}

export function systemName(letter: string): string {
  return isGnssSystem(letter) ? SYSTEM_NAMES[letter] : `system ${letter}`;
}

/** Reads `G02`, `G 2` and, with the letter left to the file's header, ` 2`. */
export function parseSatellite(text: string, defaultSystem: string): SatelliteId | undefined {
  const match = /^([A-Z]?) *(\d\d?) ?$/.exec(text.toUpperCase());
  if (!match) return undefined;
  return (match[1] || defaultSystem) + match[2].padStart(2, '0');
}
