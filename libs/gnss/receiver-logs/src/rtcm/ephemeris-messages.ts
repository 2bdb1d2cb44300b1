import { systemOf, type SolvedSystem } from '@groundshift/observations';
import type { Ephemeris, NavigationMessage } from '@groundshift/orbits';
import { BitReader } from '../bits/bit-reader';
import { BitWriter } from '../bits/bit-writer';
import { bitLayout, readFields, writeFields, type BitLayout } from '../ephemerides/bit-layout';
import { beidouMessage, toBroadcastFields, type Broadcast } from '../ephemerides/broadcast';
import { toGlonassFields } from '../ephemerides/glonass';
import type { Frame } from '../frame';
import { satelliteId } from '../measurements/satellite-id';
import { TYPE_BITS } from './message-header';

interface EphemerisMessage {
  type: number;
  system: SolvedSystem;
  /** Absent where it follows from the satellite. */
  message?: NavigationMessage;
  layout: BitLayout;
}

/** All systems send the orbit in this order, and differ in two widths. */
const orbit = (harmonicBits: number, timeBits: number): string => `
  crs:${harmonicBits} deltaN:16 m0:32 cuc:${harmonicBits} e:32 cus:${harmonicBits} sqrtA:32
  toe:${timeBits} cic:${harmonicBits} omega0:32 cis:${harmonicBits} i0:32 crc:${harmonicBits}
  omega:32 omegaDot:24`;
const GALILEO = `prn:6 week:12 iod:10 accuracy:8 iDot:14 toc:14 af2:6 af1:21 af0:31 ${orbit(16, 14)}`;

const EPHEMERIS_MESSAGES: EphemerisMessage[] = [
  {
    type: 1019,
    system: 'G',
    message: 'LNAV',
    layout: bitLayout(`prn:6 week:10 accuracy:4 _:2 iDot:14 iod:8 toc:16 af2:8 af1:16 af0:22
      iodc:10 ${orbit(16, 16)} tgd:8 health:6 _:2`),
  },
  {
    type: 1020,
    system: 'R',
    message: 'FDMA',
    layout: bitLayout(`prn:6 frequency:5 _:4 tkHour:5 tkMinute:6 _:1 health:1 _:1 tb:7
      xDot:24 x:27 xDotDot:5 yDot:24 y:27 yDotDot:5 zDot:24 z:27 zDotDot:5
      _:1 gamma:11 _:2 ln:1 tau:22 _:15 nt:11 _:2 hasN4:1 _:43 n4:5 _:30`),
  },
  {
    type: 1042,
    system: 'C',
    layout: bitLayout(`prn:6 week:13 accuracy:4 iDot:14 iod:5 toc:17 af2:11 af1:22 af0:24 iodc:5
      ${orbit(18, 17)} tgd:10 _:10 health:1`),
  },
  {
    type: 1044,
    system: 'J',
    message: 'LNAV',
    layout: bitLayout(`prn:4 toc:16 af2:8 af1:16 af0:22 iod:8 ${orbit(16, 16)} iDot:14 _:2 week:10
      accuracy:4 health:6 tgd:8 iodc:10 _:1`),
  },
  {
    type: 1045,
    system: 'E',
    message: 'FNAV',
    layout: bitLayout(`${GALILEO} tgd:10 e5aHealth:2 e5aValidity:1 _:7`),
  },
  {
    type: 1046,
    system: 'E',
    message: 'INAV',
    layout: bitLayout(
      `${GALILEO} _:10 tgd:10 e5bHealth:2 e5bValidity:1 e1Health:2 e1Validity:1 _:2`,
    ),
  },
];

/** Undefined for any other kind of message. */
export function decodeEphemerisMessage({ type, payload }: Frame): Broadcast | undefined {
  const kind = EPHEMERIS_MESSAGES.find((candidate) => candidate.type === type);
  if (!kind) return undefined;
  const fields = readFields([[new BitReader(payload, TYPE_BITS), kind.layout]]);
  const satellite = satelliteId(kind.system, fields.prn ?? 0);
  return { satellite, message: kind.message ?? beidouMessage(satellite), fields };
}

export function encodeEphemerisMessage(ephemeris: Ephemeris): Uint8Array {
  const { satellite, message } = ephemeris;
  const kind = EPHEMERIS_MESSAGES.find(
    (candidate) =>
      candidate.system === systemOf(satellite) &&
      (candidate.message ?? beidouMessage(satellite)) === message,
  );
  if (!kind) throw new RangeError(`RTCM has no message for ${message} of ${satellite}`);
  const writer = new BitWriter().write(kind.type, TYPE_BITS);
  const fields = message === 'FDMA' ? toGlonassFields(ephemeris) : toBroadcastFields(ephemeris);
  writeFields(writer, kind.layout, fields);
  return writer.finish();
}
