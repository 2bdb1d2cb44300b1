import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { writeRinexNavigation, writeSp3 } from '@groundshift/formats';
import { HOUR_S } from '@groundshift/geodesy';
import {
  decodeOrbitData,
  encodeOrbitData,
  type Ephemeris,
  type OrbitData,
  OrbitSource,
  type PreciseOrbit,
  screenEphemerides,
  sliceOrbitData,
} from '@groundshift/orbits';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { hasSharedData, sharedData } from '@groundshift/testing';
import { read } from '../../libs/gnss/formats/src/reading.fixture';

const simulation = new Simulation({ ...nanshaScenario(), systems: ['G', 'E', 'C'] });
const { span } = simulation;
const NOON = span.start + 12 * HOUR_S;
const of = <Item extends { satellite: string }>(id: string, items: Item[]) =>
  items.filter(({ satellite }) => satellite === id);

/** As the solver gets them: stored, cut to a session and screened. */
function sourceOf({ ephemerides = [], precise = [] }: Partial<OrbitData>, within = span) {
  const stored = sliceOrbitData(decodeOrbitData(encodeOrbitData({ ephemerides, precise })), within);
  return new OrbitSource({ ...stored, ephemerides: screenEphemerides(stored.ephemerides).kept });
}

function positionOf(source: OrbitSource, satellite: string, time: number) {
  const state = source.trajectory(satellite, time)?.(time, 0);
  return state && [state.x, state.y, state.z];
}

const apartM = (a?: number[], b?: ArrayLike<number>) =>
  a && b ? Math.hypot(...a.map((value, axis) => value - b[axis])) : NaN;

describe('precise orbits', () => {
  const [orbit] = of('G05', simulation.preciseOrbits(span).precise);
  const truth = sourceOf({ precise: [orbit] });

  test('are not interpolated across a manoeuvre', async () => {
    const burn = NOON - 400;
    const pushM = (time: number) => 0.5 * Math.max(0, time - burn);
    const positionM = orbit.positionM.map((value, at) =>
      at % 3 === 0 ? value + pushM(orbit.time[at / 3]) : value,
    );
    const text = writeSp3([{ ...orbit, positionM }]).replace(
      /(\* {2}2013 {2}4 {2}1 12 {2}0 .*\n)(.*)/,
      (_, epoch, line) => `${epoch}${line.padEnd(78)}M`,
    );
    const source = sourceOf(await read(text));
    const served = [];
    for (let time = NOON - 2 * HOUR_S + 150; time < NOON + 2 * HOUR_S; time += 300) {
      const position = positionOf(source, 'G05', time);
      if (!position) continue;
      served.push(time);
      position[0] -= pushM(time);
      expect(apartM(position, positionOf(truth, 'G05', time))).toBeLessThan(0.1);
    }
    expect(served).toHaveLength(42);
  });

  /** The errors one interval beyond each end of some of the samples. */
  function extrapolationErrorsM(whole: PreciseOrbit, first: number, end: number) {
    const part = {
      ...whole,
      time: whole.time.slice(first, end),
      positionM: whole.positionM.slice(3 * first, 3 * end),
      clockS: whole.clockS.slice(first, end),
    };
    const source = new OrbitSource({ ephemerides: [], precise: [part] });
    return [first - 1, end].map((at) =>
      apartM(positionOf(source, whole.satellite, whole.time[at]), whole.positionM.slice(3 * at)),
    );
  }

  test('are extrapolated by a quarter of an hour to within a metre', async () => {
    const { precise } = await read(writeSp3(simulation.preciseOrbits(span).precise));
    const errorsM = precise.flatMap((one) => extrapolationErrorsM(one, 20, 60));
    expect(Math.max(...errorsM)).toBeLessThan(1);
  });

  test.runIf(hasSharedData())('also real ones, with the two eccentric Galileo', async () => {
    const path = sharedData('formats', 'sp3/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz');
    const { precise } = await read(readFileSync(path));
    const errorsM = precise
      .filter(({ time }) => time.length === 96)
      .flatMap((one) => [1, 13, 25, 37].flatMap((at) => extrapolationErrorsM(one, at, at + 48)))
      .sort((a, b) => a - b);
    console.log(`Extrapolated: median ${errorsM[errorsM.length / 2]}, worst ${errorsM.at(-1)} m`);
    expect(errorsM.length).toBeGreaterThan(400);
    expect(errorsM.at(-1)).toBeLessThan(1);
  });
});

describe('a Galileo ephemeris with no accuracy prediction', () => {
  const sound = of('E01', simulation.broadcastOrbits(span).ephemerides);
  const truth = positionOf(sourceOf({ ephemerides: sound }), 'E01', NOON);
  const doubtful = (one: Ephemeris) => ({ ...one, accuracyM: -1, crcM: 0, crsM: 0 });
  const throughRinex = async (ephemerides: Ephemeris[]) =>
    (await read(writeRinexNavigation(ephemerides))).ephemerides;

  test('gives way to its neighbours', async () => {
    const mixed = sound.map((one) => (one.orbitTime === NOON ? doubtful(one) : one));
    const source = sourceOf({ ephemerides: await throughRinex(mixed) });
    expect(apartM(positionOf(source, 'E01', NOON), truth)).toBeLessThan(0.01);
  });

  test('gives no orbit alone, and does not keep a precise one from being used', async () => {
    const ephemerides = await throughRinex(sound.map(doubtful));
    expect(positionOf(sourceOf({ ephemerides }), 'E01', NOON)).toBeUndefined();
    expect(sourceOf({ ephemerides }).isUnhealthy('E01', NOON)).toBe(true);
    const both = sourceOf({ ephemerides, precise: simulation.preciseOrbits(span).precise });
    expect(apartM(positionOf(both, 'E01', NOON), truth)).toBeLessThan(0.01);
  });
});

describe("RINEX 4's newer messages", () => {
  const { ephemerides } = simulation.broadcastOrbits(span);
  const row = (...values: number[]) =>
    `    ${values.map((value) => value.toExponential(11).padStart(19)).join('')}`;

  /** The same orbit in another message, but for an axis that grows by 1 cm/s. */
  function recordOf(satellite: string, message: string, lastRows: string[]) {
    const ephemeris = of(satellite, ephemerides).find(({ orbitTime }) => orbitTime >= NOON)!;
    const lines = writeRinexNavigation([ephemeris]).trimEnd().split('\n').slice(-8, -3);
    lines[1] = row(0.01) + lines[1].slice(23);
    if (message === 'CNAV') lines[3] = row(1234) + lines[3].slice(23);
    const version = `${'     4.00           NAVIGATION DATA     M'.padEnd(60)}RINEX VERSION / TYPE`;
    const head = [version, `${' '.repeat(60)}END OF HEADER`, `> EPH ${satellite} ${message}`];
    return { ephemeris, text: [...head, ...lines, ...lastRows, ''].join('\n') };
  }
  const cnav = (health: number) =>
    recordOf('G05', 'CNAV', [row(0, 0, 0, 0), row(0, health, 0, 0), row(0, 0, 0, 0), row(0, 1734)]);
  const cnv1 = (health: number) =>
    recordOf('C30', 'CNV1', [
      ...[row(0, 0, 3, 0), row(0, 0, 0, 0), row(0, 0, 0, 0)],
      ...[row(0, health, 0, 0), row(0, 0, 0, 0)],
    ]);

  test.each([
    ['CNAV, whose L5 alone is unhealthy,', cnav(1), cnav(4)],
    ['CNV1', cnv1(0), cnv1(1)],
  ])('%s serves where nothing else does', async (_, { ephemeris, text }, unhealthy) => {
    const { satellite, orbitTime } = ephemeris;
    const newer = await read(text);
    expect(newer.codes).toEqual([]);
    const time = orbitTime + 1000;
    const older = of(satellite, ephemerides);
    const truth = positionOf(sourceOf({ ephemerides: older }), satellite, time);
    expect(apartM(positionOf(sourceOf(newer), satellite, time), truth)).toBeCloseTo(10, 0);
    const others = older.filter((one) => one !== ephemeris);
    const both = sourceOf({ ephemerides: [...newer.ephemerides, ...others] });
    expect(apartM(positionOf(both, satellite, time), truth)).toBeLessThan(0.01);
    expect(sourceOf(await read(unhealthy.text)).isUnhealthy(satellite, time)).toBe(true);
  });

  test.runIf(hasSharedData())('real ones agree with the older messages', async () => {
    const path = sharedData('formats', 'rinex-nav-4/BRD400DLR_S_20230710000_01D_MN.rnx.gz');
    const all = (await read(readFileSync(path))).ephemerides;
    const older = new OrbitSource({
      ephemerides: all.filter(({ message }) => !message.startsWith('CN')),
      precise: [],
    });
    for (const kind of ['G CNAV', 'J CNAV', 'J CNV2', 'C CNV1', 'C CNV2']) {
      const gapsM = all
        .filter(({ satellite, message }) => `${satellite[0]} ${message}` === kind)
        .flatMap((one) => {
          const source = new OrbitSource({ ephemerides: [one], precise: [] });
          const at = (from: OrbitSource, ageS: number) =>
            positionOf(from, one.satellite, one.orbitTime + ageS);
          return [-1800, 0, 1800].map((ageS) => apartM(at(source, ageS), at(older, ageS)));
        })
        .filter(Number.isFinite)
        .sort((a, b) => a - b);
      const highM = gapsM[Math.floor(0.95 * gapsM.length)];
      console.log(`${kind}: 95% of ${gapsM.length} within ${highM} m`);
      expect(highM, kind).toBeLessThan(3);
    }
  });
});
