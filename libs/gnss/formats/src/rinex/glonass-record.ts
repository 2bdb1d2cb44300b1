import { isFrequencyNumber } from '@groundshift/observations';
import type { GlonassEphemeris } from '@groundshift/orbits';
import { timeSystemNamed } from '../time-systems';
import { type EphemerisRecord, openRecord, unreadable } from './record-fields';

const METRES_PER_KILOMETRE = 1000;
/** GLONASS can broadcast no other reference times. Some converters write them in GPS time. */
const REFERENCE_STEP_S = 900;
/** The indent and three fields. One that is missing would be read as zero. */
const SHORTEST_LAST_LINE = 60;

/** RINEX 3.04, table A10. The fifth line of later versions holds nothing that is needed. */
export function parseGlonassEphemeris(record: EphemerisRecord): GlonassEphemeris {
  const { satellite, firstLine } = record;
  const { reading, field } = openRecord(record);
  if (record.lines[3].trimEnd().length < SHORTEST_LAST_LINE) {
    throw unreadable('its last line is cut short', firstLine + 3);
  }
  const utc = REFERENCE_STEP_S * Math.round(reading / REFERENCE_STEP_S);
  const metres = (row: number, column: number): number => METRES_PER_KILOMETRE * field(row, column);
  // Some converters write a negative number as an unsigned byte.
  const frequencyNumber = field(2, 3) > 127 ? field(2, 3) - 256 : field(2, 3);
  if (!isFrequencyNumber(frequencyNumber)) {
    throw unreadable(`${field(2, 3)} is no frequency number`, firstLine + 2);
  }
  return {
    satellite,
    message: 'FDMA',
    health: field(1, 3),
    frequencyNumber,
    orbitTime: utc + timeSystemNamed('UTC', firstLine)(utc),
    clockBiasS: field(0, 1),
    clockDriftSPerS: field(0, 2),
    xM: metres(1, 0),
    yM: metres(2, 0),
    zM: metres(3, 0),
    xMPerS: metres(1, 1),
    yMPerS: metres(2, 1),
    zMPerS: metres(3, 1),
    xMPerS2: metres(1, 2),
    yMPerS2: metres(2, 2),
    zMPerS2: metres(3, 2),
  };
}
