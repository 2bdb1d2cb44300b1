import { DAY_S, distanceM, formatGpsDate, gpsTimeOf, WEEK_S } from '@groundshift/geodesy';
import { HALF_CYCLE, LOCK_LOST, type Observations } from '@groundshift/observations';
import { ReceiverLogDecoder, RtcmEncoder, sniffReceiverLog } from '@groundshift/receiver-logs';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { hasProgram } from '@groundshift/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { read } from '../../libs/gnss/formats/src/reading.fixture';
import {
  MIDNIGHT,
  observationsAt,
  tagsEvery,
} from '../../libs/gnss/observations/src/observations.fixture';
import { decode } from '../../libs/gnss/receiver-logs/src/decoding.fixture';
import { frameRtcm } from '../../libs/gnss/receiver-logs/src/rtcm/rtcm-encoder';
import { rawx, ubxFrame } from '../../libs/gnss/receiver-logs/src/ubx/ubx.fixture';
import { checkAnyBytes } from '../fuzz/properties';
import { convbin, differences, rowsOf } from './convbin.fixture';
import { rtcmLog } from './simulated-logs.fixture';

const SEED = 10_403;
const simulation = new Simulation(nanshaScenario({ systems: ['G', 'E', 'C', 'J'] }));
const start = simulation.span.start + 36_000;
const span = { start, end: start + 200 };
const [piece] = simulation.pieces('GD05', span);
const { ephemerides } = simulation.broadcastOrbits(span);
const gps = ephemerides.filter(({ satellite }) => satellite[0] === 'G');

const framesOf = (observations: Observations, encoder = new RtcmEncoder()) =>
  [...encoder.epochs(observations)].map(({ bytes }) => bytes);
const plainLog = (tagsS: number[]) => framesOf(observationsAt(tagsS));
const atMidnight = { approximateTime: MIDNIGHT };

describe('written RTCM', () => {
  it.each([
    [4, { codeM: 0.009, phaseCycles: 0.0015, strengthDbHz: 0.5, dopplerHz: Infinity }],
    [7, { codeM: 0.0003, phaseCycles: 0.0004, strengthDbHz: 0.04 }],
  ] as const)('reads back within half a step of MSM%i, with its flags', (msm, tolerances) => {
    const sent = observationsAt(tagsEvery(30, 6), [
      'C20 2I',
      'E11 5Q',
      'G01 1C',
      'G01 2W',
      'J02 1C',
    ]);
    sent.tracks[2].lossOfLock.set([0, LOCK_LOST, 0, HALF_CYCLE, LOCK_LOST, LOCK_LOST]);
    sent.tracks[3].phaseCycles[2] = NaN;
    const { observations, codes } = decode(framesOf(sent, new RtcmEncoder({ msm })), atMidnight);
    expect(differences(observations, sent, tolerances)).toEqual({});
    expect(codes).toEqual([]);
  });

  it.runIf(hasProgram('convbin')).each([4, 5, 6, 7] as const)(
    'is the same to convbin as to us in MSM%i',
    async (msm) => {
      // convbin overlooks station messages that come before the first epoch.
      const station = new RtcmEncoder().station(piece.header);
      const log = Buffer.concat([rtcmLog(piece, ephemerides, { msm }), station]);
      const theirs = await convbin(log, 'rtcm3', formatGpsDate(start));
      expect(rowsOf(theirs.observations).size).toBe(rowsOf(piece.observations).size);
      expect(differences(decode([log]).observations, theirs.observations)).toEqual({});
      const { antennaType, receiverType, approximatePosition } = theirs.pieces[0].header;
      expect(piece.header).toMatchObject({ antennaType, receiverType });
      expect(distanceM(approximatePosition!, piece.header.approximatePosition!)).toBeLessThan(1e-4);
    },
  );

  it('divides an epoch of more than 64 cells', () => {
    const satellites = tagsEvery(1, 30, 1).map((number) => `G${String(number).padStart(2, '0')}`);
    const names = satellites.flatMap((id) => [`${id} 1C`, `${id} 2W`, `${id} 5Q`]);
    const { observations, counts } = decode(framesOf(observationsAt([0], names)), atMidnight);
    expect([observations.tracks.length, counts.frames]).toEqual([90, 2]);
  });

  it('brings a phase near its code by whole cycles, without breaking the arc', () => {
    const sent = observationsAt(tagsEvery(30, 3), ['G01 1C']);
    const [{ phaseCycles }] = sent.tracks;
    phaseCycles.set(phaseCycles.map((cycles) => cycles - 1e8));
    const [track] = decode(framesOf(sent), atMidnight).observations.tracks;
    const offsets = [...track.phaseCycles].map((cycles, row) => cycles - phaseCycles[row]);
    for (const offset of offsets) expect(offset).toBeCloseTo(Math.round(offsets[0]), 3);
    expect([...track.lossOfLock]).toEqual([LOCK_LOST, 0, 0]);
  });

  it('gives back the marker, and starts a new piece when the antenna changes', () => {
    const header = { ...piece.header, eccentricityM: [0, 0, 1.5] as const };
    const encoder = new RtcmEncoder();
    const [first, second] = plainLog([0, 30]);
    const changed = encoder.station({ ...header, antennaType: 'OTHER' });
    const { pieces } = decode(
      [Buffer.concat([first, encoder.station(header), changed, second])],
      atMidnight,
    );
    expect(pieces.map((one) => one.header.antennaType)).toEqual([header.antennaType, 'OTHER']);
    expect(pieces[0].header.eccentricityM).toEqual([0, 0, 1.5]);
    const marker = pieces[0].header.approximatePosition!;
    expect(distanceM(marker, header.approximatePosition!)).toBeLessThan(1e-4);
  });
});

describe('a replayed receiver', () => {
  it('keeps its lock through a millisecond jump of its codes alone', () => {
    const sent = observationsAt(tagsEvery(30, 4), ['G01 1C', 'G01 2W']);
    for (const { codeM } of sent.tracks) for (const row of [2, 3]) codeM[row] += 299_792.458;
    const { tracks } = decode(framesOf(sent), atMidnight).observations;
    for (const [at, cyclesPerMs] of [1_575_420, 1_227_600].entries()) {
      expect([...tracks[at].lossOfLock.subarray(1)]).toEqual([0, 0, 0]);
      const shifts = tracks[at].phaseCycles.map(
        (cycles, row) => cycles - sent.tracks[at].phaseCycles[row],
      );
      expect(shifts[2] - shifts[1]).toBeCloseTo(cyclesPerMs, 2);
    }
  });

  it('is dated by message 1013, even 20 years ago at the present time of the week', () => {
    const encoder = new RtcmEncoder();
    const log = [encoder.date(MIDNIGHT), ...framesOf(observationsAt([0]), encoder)];
    expect(decode(log, { approximateTime: MIDNIGHT + 1030 * WEEK_S }).times).toEqual([MIDNIGHT]);
  });
});

describe('the week of an RTCM log', () => {
  const today = { approximateTime: gpsTimeOf(2026, 12, 18) };

  it.each([
    ['Galileo and BeiDou', ephemerides, {}, start, []],
    ['GPS and the file name', gps, { fileName: 'a_20130402.rtcm3' }, start, []],
    ['GPS, against the wall clock', gps, today, start, ['date-contradicted']],
    ['GPS alone, in an assumed cycle', gps, {}, start + 1024 * WEEK_S, ['week-assumed']],
    ['the file name', [], { fileName: 'a_20130402.rtcm3' }, start, ['week-assumed']],
    ['an approximate time', [], { approximateTime: start + 3 * DAY_S }, start, []],
  ])('comes from %s', (_, sent, options, first, codes) => {
    const decoded = decode([rtcmLog(piece, sent)], options);
    expect(decoded.times[0]).toBeCloseTo(first, 1);
    expect(decoded.codes).toEqual(codes);
    for (const { orbitTime } of decoded.ephemerides)
      expect(Math.abs(orbitTime - first)).toBeLessThan(DAY_S);
  });

  it('is not moved by a stale ephemeris', () => {
    const [current] = ephemerides.filter(({ satellite }) => satellite[0] === 'E');
    const staleTime = current.orbitTime - 5 * WEEK_S;
    const stale = { ...current, satellite: 'E36', orbitTime: staleTime, clockTime: staleTime };
    const others = ephemerides.filter(({ satellite }) => satellite !== 'E36');
    const { times } = decode([rtcmLog(piece, [stale, ...others])]);
    expect(times[0]).toBeCloseTo(start, 1);
  });

  it('is the same for an ephemeris when the log ends before its first epoch', () => {
    const decoded = decode([new RtcmEncoder().ephemeris(gps[0])], today);
    expect(decoded.ephemerides[0].orbitTime).toBe(gps[0].orbitTime);
  });

  it('is never guessed', async () => {
    const { times, errors } = await read(rtcmLog(piece));
    expect(times).toEqual([]);
    expect(errors).toMatchObject([{ code: 'no-week' }]);
  });

  it("runs on over the week's end, with a piece for each day", () => {
    const sunday = MIDNIGHT + 2 * DAY_S;
    const sent = observationsAt(tagsEvery(10, 4, 2 * DAY_S - 10), ['C20 2I', 'G01 1C']);
    const { times, pieces } = decode([Buffer.concat(framesOf(sent))], { approximateTime: sunday });
    expect(times).toEqual([-10, 0, 10, 20].map((second) => sunday + second));
    expect(pieces.map(({ observations }) => observations.epochS.length)).toEqual([1, 3]);
  });

  it('is found anew after a break', () => {
    const earlier = { ...piece.observations, origin: piece.observations.origin - 12 * DAY_S };
    const later = [...framesOf(piece.observations), rtcmLog(piece, ephemerides)];
    const { times } = decode([...framesOf(earlier), ...later], {
      approximateTime: start - 12 * DAY_S,
    });
    expect(times.at(-1)).toBeCloseTo(start + 180, 1);
  });

  it('holds nothing back in a live stream', () => {
    const decoder = new ReceiverLogDecoder();
    decoder.setApproximateTime(MIDNIGHT + 2);
    decoder.push(plainLog([0])[0]);
    expect(decoder.take().pieces).toHaveLength(1);
  });
});

describe('a stream', () => {
  const frames = plainLog(tagsEvery(1, 8));
  const clean = rowsOf(decode(frames, atMidnight).observations);

  it('gives the same in any chunks and among any noise, which it counts', () => {
    const noise = fc.uint8Array({ maxLength: 40 });
    const noises = fc.array(fc.oneof(noise, fc.constant(Uint8Array.of(0xd3, 3, 255))), {
      minLength: frames.length,
      maxLength: frames.length,
    });
    const property = fc.property(noises, fc.integer({ min: 1, max: 200 }), (between, size) => {
      const log = Buffer.concat(frames.flatMap((frame, at) => [between[at], frame]));
      const chunks = tagsEvery(size, Math.ceil(log.length / size)).map((at) =>
        log.subarray(at, at + size),
      );
      const { observations, counts } = decode(chunks, atMidnight);
      expect(rowsOf(observations)).toEqual(clean);
      expect(counts.skippedBytes).toBe(Buffer.concat(between).length);
    });
    fc.assert(property, { seed: SEED, numRuns: 60 });
  });

  it('loses only the frame in which a bit is flipped, and says where', () => {
    const log = Buffer.concat(frames);
    const offset = 3 * frames[0].length;
    log[offset + 30] ^= 1;
    const { times, warnings } = decode([log], atMidnight);
    expect(times.map((time) => time - MIDNIGHT)).toEqual([0, 1, 2, 4, 5, 6, 7]);
    expect(warnings[0]).toMatchObject({ code: 'bad-checksum', leftOut: true });
    expect(warnings[0].message).toContain(`byte ${offset}`);
  });

  it('keeps to the finer of two kinds of MSM', () => {
    const coarse = framesOf(observationsAt(tagsEvery(1, 8)), new RtcmEncoder({ msm: 4 }));
    const both = frames.flatMap((frame, at) => [frame, coarse[at]]);
    expect(rowsOf(decode(both, atMidnight).observations)).toEqual(clean);
  });

  it('lets a finer message replace all of a plainer one in its first epoch, without a slip', () => {
    const afterLock = (tracks: string[], msm: 4 | 7) =>
      framesOf(observationsAt([0, 600], tracks), new RtcmEncoder({ msm }))[1];
    const log = Buffer.concat([afterLock(['G01 1C', 'G02 1C'], 4), afterLock(['G01 1C'], 7)]);
    const { tracks } = decode([log], atMidnight).observations;
    expect(tracks).toMatchObject([{ satellite: 'G01', lossOfLock: Uint8Array.of(0) }]);
  });

  it("does not mix another station's corrections into a u-blox's measurements", () => {
    const own = (at: number) => rawx(MIDNIGHT + at, [{ satellite: 'G30' }]);
    const { observations } = decode(frames.flatMap((frame, at) => [frame, own(at)]));
    expect(observations.tracks.map(({ satellite }) => satellite)).toEqual(['G30']);
  });

  it('warns when the station id changes', () => {
    const other = framesOf(observationsAt([9]), new RtcmEncoder({ stationId: 5 }));
    expect(decode([...frames, ...other], atMidnight).codes).toEqual(['station-id-changed']);
  });

  it('is recognised behind chatter, while other bytes are not', () => {
    expect(sniffReceiverLog(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), ...frames]))).toEqual([
      'RTCM 3',
    ]);
    const [noise] = fc.sample(fc.noBias(fc.uint8Array({ minLength: 65_536, maxLength: 65_536 })), {
      seed: SEED,
      numRuns: 1,
    });
    expect(sniffReceiverLog(noise)).toEqual([]);
  });

  it('is given up when it is nothing but false headers', async () => {
    const { errors } = await read(
      Buffer.concat([...frames, Buffer.alloc(200_000, '\xd3\0', 'latin1')]),
      atMidnight,
    );
    expect(errors).toMatchObject([{ code: 'bad-checksum' }]);
  });

  it('survives any content behind a right checksum', async () => {
    const rtcmTypes = [
      1002, 1004, 1006, 1012, 1013, 1019, 1020, 1033, 1042, 1046, 1077, 1087, 1104, 1125,
    ];
    // Mostly zeros, or masks and counts would nearly always be too large.
    const byte = fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, fc.noBias(fc.nat(255)));
    const content = fc.array(byte, { maxLength: 250, size: 'max' });
    const message = fc.oneof(
      fc
        .tuple(fc.constantFrom(...rtcmTypes), content)
        .map(([type, rest]) => frameRtcm([Uint8Array.of(type >> 4, type << 4, ...rest)])),
      fc
        .tuple(fc.constantFrom(0x210, 0x211, 0x213, 0x215), content)
        .map(([type, all]) => ubxFrame(type, Uint8Array.from(all))),
    );
    const property = fc.asyncProperty(fc.array(message, { maxLength: 8 }), async (messages) => {
      const bytes = Buffer.concat([frames[0], ...messages]);
      await checkAnyBytes({ name: 'log', bytes, ...atMidnight }, bytes);
    });
    await fc.assert(property, { seed: SEED, numRuns: 200 });
  });
});
