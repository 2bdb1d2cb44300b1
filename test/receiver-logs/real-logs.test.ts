import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { formatGpsTime, parseGpsTime, WEEK_S } from '@groundshift/geodesy';
import { hasProgram, hasSharedData, sharedData } from '@groundshift/testing';
import { describe, expect, it } from 'vitest';
import { read } from '../../libs/gnss/formats/src/reading.fixture';
import { BitReader } from '../../libs/gnss/receiver-logs/src/bits/bit-reader';
import { BitWriter } from '../../libs/gnss/receiver-logs/src/bits/bit-writer';
import type { Frame } from '../../libs/gnss/receiver-logs/src/frame';
import { FrameScanner } from '../../libs/gnss/receiver-logs/src/frame-scanner';
import { frameRtcm } from '../../libs/gnss/receiver-logs/src/rtcm/rtcm-encoder';
import { glonassStrings, subframes, rawx } from '../../libs/gnss/receiver-logs/src/ubx/ubx.fixture';
import { cutCheck } from '../fuzz/properties';
import { convbin, differenceCounts, differences, expectEphemerides } from './convbin.fixture';
import { rtcmLog } from './simulated-logs.fixture';

function sample(path: string) {
  const bytes = readFileSync(sharedData('formats', path));
  return path.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** The log with its BeiDou epochs moved from GPS time to BeiDou time, as the standard has them. */
function withBeidouTime(log: Uint8Array) {
  const messages: Uint8Array[] = [];
  const corrected = ({ payload }: Frame) => {
    const reader = new BitReader(payload);
    const writer = new BitWriter().copy(reader, 24);
    writer.write((reader.unsigned(30) - 14_000 + WEEK_S * 1000) % (WEEK_S * 1000), 30);
    return writer.copy(reader, payload.length * 8 - 54).finish();
  };
  new FrameScanner({
    frame: (frame) => messages.push(frame.type === 1127 ? corrected(frame) : frame.payload),
    skipped: () => {},
    badChecksum: () => {},
  }).push(log);
  return frameRtcm(messages);
}

/** A log that ends inside a frame can make convbin lose its first epochs. */
function withoutCutFrame(log: Uint8Array) {
  const scanner = new FrameScanner({ frame: () => {}, skipped: () => {}, badChecksum: () => {} });
  scanner.push(log);
  return log.subarray(0, scanner.end());
}

// docs/raw-logs.md explains each difference that is expected here.
describe.runIf(hasSharedData() && hasProgram('convbin'))('real logs, against convbin', () => {
  it.each([
    ['rtcm3/testglo.rtcm3', '2009-12-18', 186, 21, {}],
    ['rtcm3/pygpsdata-NTRIP-USCL00CHL0.log', '2024-03-13', 1, 5, { 'G row only theirs': 2 }],
    ['ubx/16dBatt_no_interference_coldstart.ubx.gz', '2025-04-25', 562, 28, {}],
    [
      'ubx/F9T-L2-5min.ubx.gz',
      '2025-08-11',
      299,
      0,
      // prettier-ignore
      {
        'C row only ours': 2533, 'C slip only ours': 15, 'C slip only theirs': 1,
        'C phaseCycles only ours': 338, 'C halfCycle only ours': 31,
        'E phaseCycles only ours': 229, 'E slip only ours': 2, 'E slip only theirs': 1,
        'G phaseCycles only ours': 329, 'G halfCycle only ours': 32, 'G slip only ours': 9,
      },
    ],
    ['ubx/ubx_20080526.ubx', '2008-05-26', 242, 18, {}],
  ])('%s dates itself and agrees', async (path, date, epochs, ephemerides, expected) => {
    const ours = await read(sample(path));
    const theirs = await convbin(
      withoutCutFrame(sample(path)),
      path.startsWith('ubx') ? 'ubx' : 'rtcm3',
      date,
    );
    expect(formatGpsTime(ours.times[0])).toContain(date);
    expect([ours.times.length, ours.ephemerides.length]).toEqual([epochs, ephemerides]);
    expect(ours.isIncomplete).toBe(false);
    expect(differenceCounts(ours.observations, theirs.observations)).toEqual(expected);
    if (ephemerides > 0) expectEphemerides(ours.ephemerides, theirs.ephemerides);
  });

  it('GMSD7 agrees once convbin is given its BeiDou epochs in BeiDou time', async () => {
    const log = sample('rtcm3/GMSD7_20121014.rtcm3');
    const ours = await read(log, { name: 'GMSD7_20121014.rtcm3' });
    const theirs = await convbin(withBeidouTime(log), 'rtcm3', '2012-10-14');
    expect(ours.codes).toContain('beidou-time-scale');
    expect(ours.times).toHaveLength(257);
    expect(differences(ours.observations, theirs.observations)).toEqual({
      'C slip only ours': ['2I', '6I', '7I'].map((signal) => `1034208229.000 C05 ${signal}`),
    });
    expectEphemerides(ours.ephemerides, theirs.ephemerides);
  });

  it.each(['pygpsdata-MIXED-RTCM3.log', 'pygpsdata-RTCM3.log'])(
    '%s agrees when it is given a date, and asks for one otherwise',
    async (name) => {
      const log = sample(`rtcm3/${name}`);
      const ours = await read(log, { approximateTime: parseGpsTime('2021-03-18') });
      const theirs = await convbin(log, 'rtcm3', '2021-03-18');
      expect(theirs.times).toHaveLength(1);
      expect(differences(ours.observations, theirs.observations)).toEqual({});
      expect((await read(log)).errors).toMatchObject([{ code: 'no-week' }]);
    },
  );

  it.each([
    ['pygpsdata-RTCMMSM3.log', 'RTCM 1073'],
    ['pygpsdata-NTRIP-1300-1302.log', 'RTCM 1057'],
  ])('%s has nothing usable, and is told so', async (name, message) => {
    const { errors } = await read(sample(`rtcm3/${name}`));
    expect(errors).toMatchObject([
      { code: 'no-measurements', message: expect.stringContaining(message) },
    ]);
  });

  it('a log that sends its epoch as 1004, MSM6 and MSM7 keeps no other value when cut', async () => {
    const bytes = Buffer.from(sample('rtcm3/pygpsdata-NTRIP-USCL00CHL0.log'));
    const { check } = await cutCheck({ name: 'USCL_20240313.log', bytes });
    for (let length = 0; length < bytes.length; length += 97) await check(length);
  });

  it("Galileo's pages give the ephemerides that a later convbin wrote", async () => {
    const name = '16dBatt_no_interference_coldstart';
    const ours = await read(sample(`ubx/${name}.ubx.gz`));
    const theirs = await read(sample(`rinex-obs-ublox/${name}.nav.gz`));
    expectEphemerides(theirs.ephemerides, ours.ephemerides);
  });

  /** One real ephemeris of each kind. */
  async function realEphemerides() {
    const { ephemerides } = await read(sample('rinex-nav-3/ESBC00DNK_R_20201770000_01D_MN.rnx.gz'));
    const noon = parseGpsTime('2020-06-25T12:00')!;
    const near = ephemerides.filter(({ orbitTime }) => Math.abs(orbitTime - noon) <= 7200);
    return [...new Map(near.map((one) => [one.satellite[0] + one.message, one])).values()];
  }

  it('real ephemerides of every kind pass through RTCM unchanged', async () => {
    const sent = await realEphemerides();
    expect(sent).toHaveLength(7);
    const observations = { origin: 0, epochS: new Float64Array(), tracks: [] };
    const log = rtcmLog({ header: {}, observations }, sent);
    expectEphemerides((await read(log)).ephemerides, sent);
    expectEphemerides((await convbin(log, 'rtcm3', '2020-06-25')).ephemerides, sent);
  });

  it('and so do those of GLONASS through RXM-SFRBX', async () => {
    const sent = (await realEphemerides()).filter((one) => one.message === 'FDMA');
    const epoch = rawx(sent[0].orbitTime, [{}]);
    const log = Buffer.concat([epoch, ...glonassStrings(sent[0])]);
    expectEphemerides((await read(log)).ephemerides, sent);
    expectEphemerides((await convbin(log, 'ubx', '2020-06-25')).ephemerides, sent);
  });

  it('and so do those of BeiDou and QZSS through RXM-SFRBX', async () => {
    const sent = (await realEphemerides()).filter(({ satellite }) => 'CJ'.includes(satellite[0]));
    const epoch = rawx(sent[0].orbitTime, [{ satellite: 'C05' }, { satellite: 'C20' }]);
    const log = Buffer.concat([epoch, ...sent.flatMap(subframes)]);
    const [ours, theirs] = [await read(log), await convbin(log, 'ubx', '2020-06-25')];
    expectEphemerides(ours.ephemerides, sent);
    expectEphemerides(theirs.ephemerides, sent);
    expect(differences(ours.observations, theirs.observations)).toEqual({});
  });
});
