import { describe, expect, test } from 'vitest';
import { median } from '@groundshift/estimation';
import {
  DAY_S,
  distanceM,
  gpsTimeOf,
  HOUR_S,
  spanAround,
  SPEED_OF_LIGHT_M_PER_S,
} from '@groundshift/geodesy';
import { absolutePosition } from '@groundshift/mixed-mode';
import { mergeObservations } from '@groundshift/observations';
import {
  decodeOrbitData,
  encodeOrbitData,
  mergeOrbitData,
  OrbitSource,
  screenEphemerides,
} from '@groundshift/orbits';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { hasSharedData, sharedData } from '@groundshift/testing';
import { readFile } from './network.fixture';

const read = (path: string) => readFile(sharedData('formats', path));
const ESBC = [
  'rinex-nav-3/ESBC00DNK_R_20201770000_01D_MN.rnx.gz',
  'sp3/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz',
];

/** How far broadcast orbits and clocks are from precise ones over a day. The first list ascends. */
async function compare(system: string, navigation: string, sp3: string, day: number) {
  const { precise } = (await read(sp3)).orbits;
  const { kept } = screenEphemerides((await read(navigation)).orbits.ephemerides);
  const sources = [
    new OrbitSource({ ephemerides: kept, precise: [] }),
    new OrbitSource({ ephemerides: [], precise }),
  ];
  const gapsM: number[] = [];
  const clockGapsM: number[] = [];
  for (const { satellite } of precise.filter((one) => one.satellite[0] === system)) {
    for (let time = day + 400; time < day + DAY_S - HOUR_S; time += 2000) {
      const [a, b] = sources.map((source) => source.trajectory(satellite, time)?.(time, 0));
      if (!a || !b) continue;
      gapsM.push(Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z));
      clockGapsM.push(SPEED_OF_LIGHT_M_PER_S * Math.abs(a.clockS - b.clockS));
    }
  }
  gapsM.sort((a, b) => a - b);
  console.log(
    `${sp3} ${system}: median ${median(gapsM).toFixed(1)} m, 95% ${gapsM[Math.floor(0.95 * gapsM.length)].toFixed(1)} m`,
  );
  expect(gapsM.length).toBeGreaterThan(300);
  return { gapsM, clockGapsM };
}

describe.runIf(hasSharedData())('real orbits', () => {
  test.each([
    ['G', ...ESBC, gpsTimeOf(2020, 6, 25)],
    ['E', ...ESBC, gpsTimeOf(2020, 6, 25)],
    ['G', 'rinex-nav-2/brdc1820.10n', 'sp3/igs15904.sp3', gpsTimeOf(2010, 7, 1)],
  ])('broadcast %s of %s agrees with SP3 to a few metres', async (system, navigation, sp3, day) => {
    const { gapsM, clockGapsM } = await compare(system, navigation, sp3, day);
    expect(median(gapsM)).toBeLessThan(2.5);
    expect(gapsM[Math.floor(0.95 * gapsM.length)]).toBeLessThan(6);
    expect(median(clockGapsM)).toBeLessThan(4);
  });

  test.each([
    [...ESBC, gpsTimeOf(2020, 6, 25), 7],
    // R03 and R06 were then up to 23 m off at the very times of their ephemerides.
    ['rinex-nav-2/brdc0910.09g', 'sp3/igl15253.sp3', gpsTimeOf(2009, 4, 1), 20],
  ])('broadcast GLONASS of %s does so too', async (navigation, sp3, day, highM) => {
    const { gapsM, clockGapsM } = await compare('R', navigation, sp3, day);
    expect(median(gapsM)).toBeLessThan(5);
    expect(gapsM[Math.floor(0.95 * gapsM.length)]).toBeLessThan(highM);
    const offsetM = median(clockGapsM);
    expect(median(clockGapsM.map((gapM) => Math.abs(gapM - offsetM)))).toBeLessThan(4);
  });

  test("each system's codes alone find NYA100NOR within a few metres of its header", async () => {
    const { pieces } = await read('crinex-3/NYA100NOR_S_20241240000_01D_30S_MO.crx.gz');
    const observations = mergeObservations(pieces.map((piece) => piece.observations));
    const span = spanAround(observations.origin + HOUR_S, DAY_S);
    for (const system of ['G', 'E', 'C'] as const) {
      const { orbits } = await read(`rinex-nav-3/NYA100NOR_S_20241240000_01D_${system}N.rnx.gz`);
      const position = absolutePosition(observations, orbits, { span, systems: [system] })!;
      const offM = distanceM(position, pieces[0].header.approximatePosition!);
      console.log(`NYA100NOR from ${system}: ${offM.toFixed(1)} m`);
      expect(offM).toBeLessThan(5);
    }
  });
});

describe('simulated orbits', () => {
  const simulation = new Simulation(nanshaScenario());
  const { span } = simulation;
  const { ephemerides } = simulation.broadcastOrbits(span);
  const noon = ephemerides.find(({ orbitTime }) => orbitTime >= span.start + 12 * HOUR_S)!;
  const sourceOf = (some: typeof ephemerides) =>
    new OrbitSource({ ephemerides: some, precise: [] });

  test('an ephemeris that its neighbours contradict is left out, in any order', () => {
    const wrong = { ...noon, meanAnomalyRad: noon.meanAnomalyRad + 0.001 };
    const { kept, contradicted } = screenEphemerides([wrong, ...ephemerides, ...ephemerides]);
    expect(contradicted).toEqual([wrong]);
    expect(kept).toEqual(screenEphemerides(ephemerides.toReversed()).kept);
  });

  test('an unhealthy or stale ephemeris gives no orbit', () => {
    const { satellite, orbitTime } = noon;
    expect(sourceOf([noon]).trajectory(satellite, orbitTime + HOUR_S)).toBeDefined();
    expect(sourceOf([noon]).trajectory(satellite, orbitTime + 3 * HOUR_S)).toBeUndefined();
    expect(sourceOf([{ ...noon, health: 1 }]).trajectory(satellite, orbitTime)).toBeUndefined();
  });

  test('stored orbits come back bit for bit', () => {
    const orbits = mergeOrbitData([
      simulation.broadcastOrbits(span),
      simulation.preciseOrbits(span),
    ]);
    expect(decodeOrbitData(encodeOrbitData(orbits))).toEqual(orbits);
  });
});
