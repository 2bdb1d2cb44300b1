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
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import {
  SMALL_FILE_BZIP2,
  streamedZip,
  tar,
  unixCompress,
} from '../../libs/gnss/formats/src/containers/containers.fixture';
import { bytesOf } from '../../libs/gnss/formats/src/reading.fixture';
import { compactRinex } from '../../libs/gnss/formats/src/rinex/hatanaka.fixture';
import { rawxLog, subframes } from '../../libs/gnss/receiver-logs/src/ubx/ubx.fixture';
import { rtcmLog } from '../receiver-logs/simulated-logs.fixture';

export interface Sample {
  name: string;
  bytes: Buffer;
  /** For raw logs that carry no week. */
  approximateTime?: number;
}

const SPAN_S = 120;

/** A small sound file of each format and container, from the simulator. */
export function simulatedSamples(): Sample[] {
  const simulation = new Simulation(
    nanshaScenario({
      systems: ['G', 'E'],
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
  const [plain, navigation] = [rinex('3.04'), bytesOf(writeRinexNavigation([...gps, ...galileo]))];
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
    'a.sp3': writeSp3(simulation.preciseOrbits(span, 900).precise.slice(0, 3)),
    'a.atx': writeAntex(antennas),
    'a.rtcm3': rtcmLog(piece, [...gps, ...galileo]),
    'a.ubx': Buffer.concat([rawxLog(piece.observations), ...gps.flatMap(subframes)]),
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
