import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import {
  RinexObservationWriter,
  type RinexVersion,
  writeAntex,
  writeRinexNavigation,
  writeSp3,
} from '@groundshift/formats';
import { RtcmEncoder } from '@groundshift/receiver-logs';
import type { Ephemeris, GlonassEphemeris } from '@groundshift/orbits';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import {
  SMALL_FILE_BZIP2,
  streamedZip,
  tar,
  unixCompress,
} from '../../libs/gnss/formats/src/containers/containers.fixture';
import { bytesOf } from '../../libs/gnss/formats/src/reading.fixture';
import { compactRinex } from '../../libs/gnss/formats/src/rinex/hatanaka.fixture';
import {
  glonassStrings,
  rawxLog,
  subframes,
} from '../../libs/gnss/receiver-logs/src/ubx/ubx.fixture';
import { rtcmLog } from '../receiver-logs/simulated-logs.fixture';

export interface Sample {
  name: string;
  bytes: Buffer;
  /** For raw logs that carry no week. */
  approximateTime?: number;
}

const SPAN_S = 120;

/** RINEX 4, which no writer makes. The modern messages begin as the older ones do. */
function navigation4(gps: Ephemeris, glonass: Ephemeris): string {
  const linesOf = (one: Ephemeris) =>
    writeRinexNavigation([one]).split('END OF HEADER')[1].trim().split('\n');
  const zeros = (rows: number) =>
    Array<string>(rows).fill(`    ${' 0.000000000000e+00'.repeat(4)}`);
  const orbit = linesOf(gps).slice(0, 5);
  return [
    `${'     4.00           NAVIGATION DATA     M'.padEnd(60)}RINEX VERSION / TYPE`,
    `${' '.repeat(60)}END OF HEADER`,
    ...[`> EPH ${gps.satellite} CNAV`, ...orbit, ...zeros(4)],
    ...['> EPH C30 CNV1', `C30${orbit[0].slice(3)}`, ...orbit.slice(1), ...zeros(5)],
    ...[`> EPH ${glonass.satellite} FDMA`, ...linesOf(glonass), ...zeros(1), ''],
  ].join('\n');
}

/** A small sound file of each format and container, from the simulator. */
export function simulatedSamples(): Sample[] {
  const simulation = new Simulation(
    nanshaScenario({
      systems: ['G', 'R', 'E'],
      elevationMaskDeg: 35,
      faults: { slipsPerDay: 200, gapsPerDay: 0 },
    }),
  );
  const span = { start: simulation.span.start, end: simulation.span.start + SPAN_S };
  const [piece] = simulation.pieces('GD05', span);
  const rinex = (version: RinexVersion) =>
    Buffer.concat([...new RinexObservationWriter({ version }).write(piece)]);
  const { ephemerides } = simulation.broadcastOrbits(span);
  const gps = ephemerides.filter(({ satellite }) => satellite[0] === 'G').slice(0, 3);
  const galileo = ephemerides.filter(({ satellite }) => satellite[0] === 'E').slice(0, 2);
  const glonass = ephemerides
    .filter((one): one is GlonassEphemeris => one.message === 'FDMA')
    .slice(0, 2);
  const all = [...gps, ...glonass, ...galileo];
  const sp3 = writeSp3(simulation.preciseOrbits(span, 900).precise.slice(0, 3));
  const [plain, navigation] = [rinex('3.04'), bytesOf(writeRinexNavigation(all))];
  const compact = bytesOf(compactRinex(plain.toString('latin1')));
  const frequencies = ['G01', 'G02'].map((frequency) => ({
    frequency,
    offsetM: [0.001, 0.002, 0.06] as const,
    variationM: [0, -0.004, 0.008],
  }));
  const antennas = ['PATCH', 'CHOKE'].map((model) => ({
    type: `${model.padEnd(16)}NONE`,
    firstZenithDeg: 0,
    zenithStepDeg: 45,
    frequencies,
  }));
  const rtcm = new RtcmEncoder();
  const frames = [
    rtcm.station(piece.header),
    ...gps.map((ephemeris) => rtcm.ephemeris(ephemeris)),
    ...[...rtcm.epochs(piece.observations)].map(({ bytes }) => bytes),
  ];
  const files = {
    'a.rtcm3': Buffer.concat(frames),
    'a.rnx': plain,
    'a.13o': rinex('2.11'),
    'a.crx': compact,
    'a.nav': navigation,
    'a.13n': writeRinexNavigation(gps, { version: '2.11' }),
    'a.13g': writeRinexNavigation(glonass, { version: '2.11' }),
    'a4.nav': navigation4(gps[0], glonass[0]),
    'a.sp3': sp3.replace(/^PG.*/m, (line) => `${line.padEnd(78)}M`),
    'a.atx': writeAntex(antennas),
    'b.rtcm3': rtcmLog(piece, all),
    'a.ubx': Buffer.concat([
      rawxLog(piece.observations),
      ...gps.flatMap(subframes),
      ...glonass.flatMap((one) => glonassStrings(one)),
    ]),
    'a.rnx.gz': gzipSync(plain),
    'a.crx.Z': unixCompress(compact),
    'a.rnx.bz2': SMALL_FILE_BZIP2,
    'a.zip': zipSync({ compact, navigation }, { mtime: '2021-03-04' }),
    'streamed.zip': streamedZip({ compact, navigation }),
    'a.tar': tar({ compact, navigation }),
  };
  return Object.entries(files).map(([name, content]) => ({
    name,
    bytes: bytesOf(content),
    approximateTime: span.start,
  }));
}
