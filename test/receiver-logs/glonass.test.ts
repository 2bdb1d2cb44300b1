import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RinexObservationWriter, type RinexVersion } from '@groundshift/formats';
import { DAY_S, HOUR_S, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  encodeEpochBlock,
  frequencyHz,
  measureFrequencyNumber,
  type Observations,
  withFrequencyNumber,
} from '@groundshift/observations';
import { frequencyNumbers, type GlonassEphemeris } from '@groundshift/orbits';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { hasProgram, hasSharedData, sharedData } from '@groundshift/testing';
import { read } from '../../libs/gnss/formats/src/reading.fixture';
import { glonassStrings, rawx, ubxFrame } from '../../libs/gnss/receiver-logs/src/ubx/ubx.fixture';
import { convbin, differences } from './convbin.fixture';
import { rtcmLog } from './simulated-logs.fixture';

const scenario = (changes = {}) =>
  nanshaScenario({ start: '2024-03-02', systems: ['G', 'R'], ...changes });
const simulation = new Simulation(scenario());
// The day and the week change in Moscow within it.
const span = {
  start: simulation.span.start + 20.5 * HOUR_S,
  end: simulation.span.start + 21.5 * HOUR_S,
};
const [piece] = simulation.pieces('GD08', span);
const { ephemerides } = simulation.broadcastOrbits(span);
const glonass = ephemerides.filter((one): one is GlonassEphemeris => one.message === 'FDMA');
const options = { approximateTime: span.start };

const tracksOf = ({ tracks }: Observations) =>
  tracks.filter(({ satellite }) => satellite[0] === 'R');
const stated = (observations: Observations) =>
  new Map(tracksOf(observations).map((track) => [track.satellite, track.frequencyNumber]));
const stored = (observations: Observations) => decodeEpochBlock(encodeEpochBlock(observations));
const TRUE_NUMBERS = stated(piece.observations);

const asRinex = (version: RinexVersion, data = piece) =>
  read(Buffer.concat([...new RinexObservationWriter({ version }).write(data)]));

function expectSameStates(actual: GlonassEphemeris[], expected: GlonassEphemeris[]) {
  const names = (all: GlonassEphemeris[]) =>
    all.map(({ satellite, orbitTime, frequencyNumber }) => [satellite, orbitTime, frequencyNumber]);
  expect(names(actual)).toEqual(names(expected));
  for (const [at, one] of actual.entries()) {
    expect(Math.abs(one.zM - expected[at].zM)).toBeLessThan(0.25);
    expect(Math.abs(one.yMPerS - expected[at].yMPerS)).toBeLessThan(0.0005);
    expect(Math.abs(one.clockBiasS - expected[at].clockBiasS)).toBeLessThan(5e-10);
  }
}

describe('frequency numbers', () => {
  it('come through RINEX 3, MSM7 and UBX, and through the store', async () => {
    expect(TRUE_NUMBERS.size).toBeGreaterThan(5);
    const ubx = rawx(
      span.start,
      [...TRUE_NUMBERS].map(([satellite, frequencyNumber]) => ({ satellite, frequencyNumber })),
    );
    for (const input of [asRinex('3.04'), read(rtcmLog(piece), options), read(ubx)]) {
      expect(stated(stored((await input).observations))).toEqual(TRUE_NUMBERS);
    }
  });

  it('that RINEX 2 lacks come from the ephemerides, or else from the measurements', async () => {
    const { observations } = await asRinex('2.11');
    const measured = frequencyNumbers([stored(observations)], { ephemerides: [] });
    expect(measured.size).toBeGreaterThan(5);
    for (const [satellite, number] of measured) expect(number).toBe(TRUE_NUMBERS.get(satellite));
    const tracks = observations.tracks.map((track) => ({
      ...track,
      codeM: track.codeM.map(() => NaN),
    }));
    expect(frequencyNumbers([{ ...observations, tracks }], { ephemerides: [] }).size).toBe(0);
    expect(frequencyNumbers([{ ...observations, tracks }], { ephemerides })).toEqual(TRUE_NUMBERS);
  });

  it('of an outdated header are overruled', () => {
    const tracks = piece.observations.tracks.map((track) => ({ ...track, frequencyNumber: 9 }));
    expect(frequencyNumbers([{ ...piece.observations, tracks }], { ephemerides })).toEqual(
      TRUE_NUMBERS,
    );
  });

  it.runIf(hasSharedData()).each([
    ['networks/paris-2018-021/mlvl021v.18o', 'networks/paris-2018-021/mlvl021v.18g'],
    ['networks/nagoya-2024-176/rover.obs.gz', 'networks/nagoya-2024-176/base.nav.gz'],
  ])('measured in %s are those that are broadcast', async (...paths) => {
    const [{ observations }, navigation] = await Promise.all(
      paths.map((path) => read(readFileSync(sharedData(path)))),
    );
    const pairs = navigation.ephemerides.flatMap((one) => {
      if (one.message !== 'FDMA') return [];
      const own = observations.tracks.filter(({ satellite }) => satellite === one.satellite);
      const measured = measureFrequencyNumber(own);
      return measured === undefined ? [] : [[measured, one.frequencyNumber + 0]];
    });
    expect(pairs.length).toBeGreaterThan(2);
    expect(pairs.filter(([measured, broadcast]) => measured !== broadcast)).toEqual([]);
  });
});

describe('MSM4, which has no frequency numbers', () => {
  it('keeps its phases until one is known, and then gives those of MSM7', async () => {
    const fine = tracksOf((await read(rtcmLog(piece), options)).observations);
    const plain = await read(rtcmLog(piece, [], { msm: 4 }), options);
    const late = await read(
      Buffer.concat([
        rtcmLog(piece, [], { msm: 4 }),
        rtcmLog(
          { ...piece, observations: { origin: 0, epochS: new Float64Array(), tracks: [] } },
          glonass,
        ),
      ]),
      options,
    );
    const settled = tracksOf(stored(plain.observations)).map((track) =>
      withFrequencyNumber(track, TRUE_NUMBERS.get(track.satellite)!),
    );
    for (const tracks of [settled, tracksOf(late.observations)]) {
      const gaps = tracks.flatMap(({ phaseCycles }, at) =>
        [...phaseCycles].map((cycles, row) => Math.abs(cycles - fine[at].phaseCycles[row])),
      );
      expect(gaps.length).toBeGreaterThan(1000);
      expect(Math.max(...gaps)).toBeLessThan(0.003);
    }
    const converted = tracksOf((await asRinex('3.04', plain.pieces[0])).observations);
    expect(
      converted.flatMap(({ phaseCycles }) => [...phaseCycles]).filter(Number.isFinite),
    ).toEqual([]);
  });
});

describe('ephemerides', () => {
  it('pass through RTCM, and date themselves without an epoch', async () => {
    const nothing = { origin: 0, epochS: new Float64Array(), tracks: [] };
    for (const observations of [piece.observations, nothing]) {
      const result = await read(
        rtcmLog({ header: {}, observations }, glonass),
        observations === nothing ? {} : options,
      );
      expectSameStates(result.ephemerides as GlonassEphemeris[], glonass);
    }
  });

  it('that a receiver repeats from yesterday keep their day', async () => {
    const old = { ...glonass[0], orbitTime: glonass[0].orbitTime - DAY_S };
    const result = await read(rtcmLog(piece, [old]), options);
    expect(result.ephemerides).toMatchObject([{ orbitTime: old.orbitTime }]);
  });

  it('come from UBX only out of sound strings of one frame', async () => {
    const [first, second] = glonass;
    const through = async (strings: Buffer[]) =>
      (await read(Buffer.concat([rawx(span.start, [{}]), ...strings]))).ephemerides;
    expectSameStates((await through(glonassStrings(first))) as GlonassEphemeris[], [first]);
    const mixed = [...glonassStrings(first, 1).slice(0, 2), ...glonassStrings(second, 2).slice(2)];
    expect(await through(mixed)).toEqual([]);
    const strings = glonassStrings(first);
    const payload = Buffer.from(strings[1].subarray(6, -2));
    payload[13] ^= 4;
    expect(await through(strings.with(1, ubxFrame(0x0213, payload)))).toEqual([]);
  });
});

it.runIf(hasProgram('convbin'))('convbin reads the same GLONASS from the encoder', async () => {
  const log = rtcmLog(piece, ephemerides);
  const [ours, theirs] = [await read(log, options), await convbin(log, 'rtcm3', '2024-03-02')];
  expect(tracksOf(theirs.observations)).toHaveLength(tracksOf(piece.observations).length);
  expect(differences(ours.observations, theirs.observations)).toEqual({});
});

it("a simulated receiver's biases grow with the frequency number", () => {
  const observe = (glonassPhaseBiasMm: number, glonassCodeBiasM: number) =>
    tracksOf(
      new Simulation(
        scenario({ stations: { GD08: { glonassPhaseBiasMm, glonassCodeBiasM } } }),
      ).observe('GD08', span),
    );
  const [plain, biased] = [observe(0, 0), observe(20, 0.5)];
  for (const [at, { signal, frequencyNumber, phaseCycles, codeM }] of biased.entries()) {
    const wavelengthM = SPEED_OF_LIGHT_M_PER_S / frequencyHz('R', signal, frequencyNumber)!;
    const phaseM = (phaseCycles[0] - plain[at].phaseCycles[0]) * wavelengthM;
    expect(phaseM).toBeCloseTo(0.02 * frequencyNumber!, 6);
    const departureM = Math.abs(codeM[0] - plain[at].codeM[0] - 0.5 * frequencyNumber!);
    expect(departureM).toBeGreaterThan(0);
    expect(departureM).toBeLessThan(4);
  }
});
