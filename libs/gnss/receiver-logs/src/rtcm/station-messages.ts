import {
  DAY_S,
  fromEnu,
  type Ecef,
  type GpsTime,
  leapSeconds,
  modifiedJulianDate,
} from '@groundshift/geodesy';
import { serialNumberOf, type StationHeader } from '@groundshift/observations';
import { BitReader } from '../bits/bit-reader';
import { BitWriter } from '../bits/bit-writer';
import type { Frame } from '../frame';
import { STATION_BITS, TYPE_BITS } from './message-header';

const POSITION = 1005;
const POSITION_AND_HEIGHT = 1006;
const ANTENNA = 1007;
const ANTENNA_AND_SERIAL = 1008;
const SYSTEM_PARAMETERS = 1013;
const ANTENNA_AND_RECEIVER = 1033;

const UNITS_PER_METRE = 10_000;
const COORDINATE_BITS = 38;
const HEIGHT_BITS = 16;
/** The flags that stand before X, Y and Z. */
const FLAG_BITS = [10, 2, 2];
/** In the flags before X: a physical station that serves GPS and Galileo. */
const SERVICE_FLAGS = 0b1010;
const LONGEST_NAME = 31;
/** A receiver that does not know its position yet sends one near the Earth's centre. */
const LEAST_RADIUS_M = 6e6;

function readPosition(reader: BitReader, hasHeight: boolean): StationHeader {
  const [x, y, z] = FLAG_BITS.map((bits) => {
    reader.skip(bits);
    return reader.signed(COORDINATE_BITS) / UNITS_PER_METRE;
  });
  const heightM = hasHeight ? reader.unsigned(HEIGHT_BITS) / UNITS_PER_METRE : 0;
  const header: StationHeader = hasHeight ? { eccentricityM: [0, 0, heightM] } : {};
  // The coordinates are those of the antenna reference point, and a header's are the marker's.
  if (Math.hypot(x, y, z) > LEAST_RADIUS_M)
    header.approximatePosition = fromEnu([0, 0, -heightM], [x, y, z]);
  return header;
}

function readName(reader: BitReader): string {
  return reader
    .text()
    .replace(/[^ -~]/g, ' ')
    .trim();
}

/** Each of the three messages goes on where the one before ends. */
function readEquipment(reader: BitReader, type: number): StationHeader {
  const header: StationHeader = { antennaType: readName(reader) };
  if (type !== ANTENNA) {
    // The setup id.
    reader.skip(8);
    header.antennaSerial = serialNumberOf(readName(reader));
  }
  if (type === ANTENNA_AND_RECEIVER) {
    header.receiverType = readName(reader);
    // The firmware.
    reader.text();
    header.receiverSerial = serialNumberOf(readName(reader));
  }
  return Object.fromEntries(Object.entries(header).filter(([, value]) => value));
}

/** Undefined for any other kind of message. */
export function decodeStationMessage({ type, payload }: Frame): StationHeader | undefined {
  const reader = new BitReader(payload, TYPE_BITS + STATION_BITS);
  if (type === POSITION || type === POSITION_AND_HEIGHT)
    return readPosition(reader, type === POSITION_AND_HEIGHT);
  if (type === ANTENNA || type === ANTENNA_AND_SERIAL || type === ANTENNA_AND_RECEIVER)
    return readEquipment(reader, type);
  return undefined;
}

export function holdsHeight(heightM: number): boolean {
  const height = Math.round(heightM * UNITS_PER_METRE);
  return height >= 0 && height < 2 ** HEIGHT_BITS;
}

/** The UTC day and second, no announcements of other messages, and the leap seconds. */
export function encodeDateMessage(stationId: number, time: GpsTime): Uint8Array {
  const leapS = leapSeconds(time);
  const utc = Math.floor(time) - leapS;
  return new BitWriter()
    .write(SYSTEM_PARAMETERS, TYPE_BITS)
    .write(stationId, STATION_BITS)
    .write(Math.floor(modifiedJulianDate(utc)), 16)
    .write(utc % DAY_S, 17)
    .write(0, 5)
    .write(leapS, 8)
    .finish();
}

function positionMessage(stationId: number, marker: Ecef, header: StationHeader): Uint8Array {
  const { eccentricityM } = header;
  const writer = new BitWriter()
    .write(eccentricityM ? POSITION_AND_HEIGHT : POSITION, TYPE_BITS)
    .write(stationId, STATION_BITS);
  fromEnu(eccentricityM ?? [0, 0, 0], marker).forEach((metres, axis) => {
    writer.write(axis === 0 ? SERVICE_FLAGS : 0, FLAG_BITS[axis]);
    writer.write(Math.round(metres * UNITS_PER_METRE), COORDINATE_BITS);
  });
  if (!eccentricityM) return writer.finish();
  if (!holdsHeight(eccentricityM[2]))
    throw new RangeError(`RTCM cannot hold an antenna height of ${eccentricityM[2]} m`);
  return writer.write(Math.round(eccentricityM[2] * UNITS_PER_METRE), HEIGHT_BITS).finish();
}

function equipmentMessage(stationId: number, header: StationHeader): Uint8Array {
  const { antennaType, antennaSerial, receiverType, receiverSerial } = header;
  const name = (text = ''): string => text.slice(0, LONGEST_NAME);
  const writer = new BitWriter()
    .write(ANTENNA_AND_RECEIVER, TYPE_BITS)
    .write(stationId, STATION_BITS);
  // The setup id and the firmware stay blank.
  writer.text(name(antennaType)).write(0, 8).text(name(antennaSerial));
  return writer.text(name(receiverType)).text('').text(name(receiverSerial)).finish();
}

export function encodeStationMessages(stationId: number, header: StationHeader): Uint8Array[] {
  const marker = header.approximatePosition;
  const position = marker ? [positionMessage(stationId, marker, header)] : [];
  return [...position, equipmentMessage(stationId, header)];
}
