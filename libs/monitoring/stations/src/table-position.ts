import { greatest, groups } from 'd3-array';
import type { Warning } from '@groundshift/diagnostics';
import {
  distanceM,
  type Ecef,
  RADIANS_PER_DEGREE,
  toEcef,
  toEnu,
  toGeodetic,
} from '@groundshift/geodesy';
import { isClearlyNearer } from './match-station';

/** A station's coordinates in the table. */
export interface Listed {
  id: string;
  marker: Ecef;
}

/** And where its observations put it. */
export interface Misplaced extends Listed {
  found: Ecef;
}

/** A slip is the cause if undoing it leaves no more than this, horizontally. */
const MENDED_M = 100;
/** The geoid lies between 107 m below the ellipsoid and 86 m above it. */
const LARGEST_GEOID_HEIGHT_M = 115;
/** Classical datums lie up to about a kilometre from the Earth's centre. */
const LARGEST_DATUM_SHIFT_M = 1500;
/** A monitor's coordinates may come from a map or a handheld receiver. */
const MONITOR_TOLERANCE = { horizontalM: 200, verticalM: 15 };

const NO_PATTERN = "a digit is wrong, or the files are another station's";

type Degrees = [latitude: number, longitude: number];

function withAngles(change: (degrees: Degrees) => number[]): (marker: Ecef) => Ecef {
  return (marker) => {
    const { latitudeRad, longitudeRad, heightM } = toGeodetic(marker);
    const [latitude, longitude] = change([
      latitudeRad / RADIANS_PER_DEGREE,
      longitudeRad / RADIANS_PER_DEGREE,
    ]);
    return toEcef({
      latitudeRad: latitude * RADIANS_PER_DEGREE,
      longitudeRad: longitude * RADIANS_PER_DEGREE,
      heightM,
    });
  };
}

function unpackSeconds(packed: number): number {
  // Rounded, or 48.30 might be split as 48° 29′ 99.999″.
  const digits = Math.round(packed * 1e9) / 1e5;
  return Math.trunc(digits / 1e4) + Math.trunc((digits % 1e4) / 100) / 60 + (digits % 100) / 3600;
}

/** Slips of the hand, each with what undoes it. */
const SLIPS: [cause: string, undo: (marker: Ecef) => Ecef][] = [
  [
    'the angles are degrees, minutes and seconds packed as DD.MMSS; write decimal degrees, or DD MM SS',
    withAngles((all) => all.map(unpackSeconds)),
  ],
  [
    'the angles are degrees and decimal minutes packed as DD.MMmm; write decimal degrees',
    withAngles((all) => all.map((packed) => Math.trunc(packed) + (packed % 1) / 0.6)),
  ],
  ['the sign of the latitude, or of z, is lost', ([x, y, z]) => [x, y, -z]],
  ['the sign of the longitude, or of y, is lost', ([x, y, z]) => [x, -y, z]],
  ['the signs of the latitude and the longitude are lost', ([x, y, z]) => [x, -y, -z]],
  ['the sign of x is lost', ([x, y, z]) => [-x, y, z]],
  ['the signs of x and y are lost', ([x, y, z]) => [-x, -y, z]],
  ['the signs of x and z are lost', ([x, y, z]) => [-x, y, -z]],
  ['the signs of x, y and z are lost', ([x, y, z]) => [-x, -y, -z]],
  [
    'latitude and longitude are swapped',
    withAngles(([latitude, longitude]) => [longitude, latitude]),
  ],
  ['x and y are swapped', ([x, y, z]) => [y, x, z]],
];

/** Along the ground, which is the whole distance at the antipodes too. */
export function offsetOf({ marker, found }: Omit<Misplaced, 'id'>): {
  horizontalM: number;
  verticalM: number;
} {
  const verticalM = toGeodetic(marker).heightM - toGeodetic(found).heightM;
  return {
    horizontalM: Math.sqrt(Math.max(0, distanceM(marker, found) ** 2 - verticalM ** 2)),
    verticalM,
  };
}

function placeTaken({ id, marker, found }: Misplaced, table: Listed[]): Listed | undefined {
  const ownM = distanceM(marker, found);
  return table.find(
    (other) => other.id !== id && isClearlyNearer(distanceM(other.marker, found), ownM),
  );
}

function mends(undo: (marker: Ecef) => Ecef, { marker, found }: Misplaced): boolean {
  const mendedM = Math.min(MENDED_M, offsetOf({ marker, found }).horizontalM / 5);
  return offsetOf({ marker: undo(marker), found }).horizontalM < mendedM;
}

function causeOf(station: Misplaced, all: Misplaced[], table: Listed[], isShared: boolean): string {
  const { horizontalM, verticalM } = offsetOf(station);
  const other = placeTaken(station, table);
  if (other)
    return `the files were recorded at ${other.id}'s place; the rows or the files of the two may be swapped`;
  if (horizontalM < Math.abs(verticalM) / 3) {
    return Math.abs(verticalM) <= LARGEST_GEOID_HEIGHT_M
      ? 'the heights are above sea level; give them above the ellipsoid'
      : 'the heights are wrong, or not in metres';
  }
  // Two slips may both mend one station. A table has the one that mends the most.
  const slip = greatest(
    SLIPS.filter(([, undo]) => mends(undo, station)),
    ([, undo]) => all.filter((one) => mends(undo, one)).length,
  );
  if (slip) return slip[0];
  return isShared && horizontalM <= LARGEST_DATUM_SHIFT_M
    ? 'the coordinates are in another datum, or from a map; give them in ITRF, WGS 84 or a frame within a few metres of those'
    : NO_PATTERN;
}

/** To two digits, so that the words stay the same from one session to the next. */
function describeDistance({ marker, found }: Misplaced): string {
  const metres = Number(distanceM(marker, found).toPrecision(2));
  return metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

/** Whether the stations are all off by much the same, as another datum would put them. */
function shareOneShift(misplaced: Misplaced[]): boolean {
  const shiftsM = misplaced.map(({ marker, found }) => toEnu(marker, found));
  return shiftsM.every((shiftM) => distanceM(shiftM, shiftsM[0]) < Math.hypot(...shiftsM[0]) / 2);
}

/**
 * One warning for each likely cause, with every station's distance. `table` holds those that one may
 * be mistaken for, and `checkedCount` says how many were checked, including the sound ones.
 */
export function explainMisplaced(
  misplaced: Misplaced[],
  table: Listed[],
  checkedCount: number,
): (Warning & { ids: string[]; hasPattern: boolean })[] {
  const isShared = misplaced.length === checkedCount && shareOneShift(misplaced);
  return groups(misplaced, (one) => causeOf(one, misplaced, table, isShared)).map(
    ([cause, alike]) => {
      const distances = alike.map((one) => `${one.id} is ${describeDistance(one)}`).join(', ');
      return {
        code: 'table-position',
        message: `in the station table, ${distances} from where its observations put it. The likely cause: ${cause}`,
        station: alike.length === 1 ? alike[0].id : undefined,
        ids: alike.map(({ id }) => id),
        hasPattern: cause !== NO_PATTERN,
      };
    },
  );
}

/** Undefined if a monitor's solved position is near enough to its coordinates in the table. */
export function checkMonitorPosition(
  monitor: Misplaced,
  table: () => Listed[],
): Warning | undefined {
  const { horizontalM, verticalM } = offsetOf(monitor);
  if (!isClearlyNearer(0, Math.hypot(horizontalM, verticalM))) return undefined;
  const listed = table();
  const isFar =
    horizontalM > MONITOR_TOLERANCE.horizontalM ||
    Math.abs(verticalM) > Math.max(MONITOR_TOLERANCE.verticalM, 3 * horizontalM);
  if (!isFar && !placeTaken(monitor, listed)) return undefined;
  const [{ code, message, station }] = explainMisplaced([monitor], listed, 1);
  return { code, message, station };
}
