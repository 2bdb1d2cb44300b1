import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  RinexObservationWriter,
  type RinexVersion,
  writeAntex,
  writeRinexNavigation,
  writeSp3,
} from '@groundshift/formats';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { LOCK_LOST, mergeObservations, type ObservationPiece } from '@groundshift/observations';
import { nanshaScenario, type ScenarioChanges, Simulation } from '@groundshift/simulation';
import { hasSharedData, sharedData } from '@groundshift/testing';
import { read } from '../../libs/gnss/formats/src/reading.fixture';

function writeObservations(pieces: ObservationPiece[], version?: RinexVersion) {
  const writer = new RinexObservationWriter({ version });
  return Buffer.concat(pieces.flatMap((piece) => [...writer.write(piece)]));
}

/** The paths at which two values differ, numbers by more than the tolerance. */
function differences(
  actual: unknown,
  expected: unknown,
  tolerance: (value: number) => number,
  path = '',
): string[] {
  if (typeof actual === 'number' && typeof expected === 'number') {
    if (Math.abs(actual - expected) <= tolerance(expected)) return [];
  } else if (actual && expected && typeof actual === 'object' && typeof expected === 'object') {
    const [ours, theirs] = [actual, expected] as Record<string, unknown>[];
    return [...new Set([...Object.keys(ours), ...Object.keys(theirs)])].flatMap((key) =>
      differences(ours[key], theirs[key], tolerance, `${path}/${key}`),
    );
  }
  return Object.is(actual, expected) ? [] : [`${path}: ${String(actual)}, not ${String(expected)}`];
}

const threeDecimals = () => 0.000501;
const twelveDigits = (value: number) => 1e-12 * Math.abs(value);

/** Tags count from midnight, whatever the origin of the pieces. */
function merged(pieces: ObservationPiece[]) {
  const { origin, epochS, tracks } = mergeObservations(
    pieces.map(({ observations }) => observations),
  );
  return {
    day: Math.floor(origin / DAY_S),
    tagsS: epochS.map((tagS) => (origin % DAY_S) + tagS),
    tracks,
  };
}

const bySatelliteAndTime = <Item extends { satellite: string; clockTime?: number }>(
  items: Item[],
) =>
  items.toSorted(
    (a, b) => a.satellite.localeCompare(b.satellite) || (a.clockTime ?? 0) - (b.clockTime ?? 0),
  );

const ALL_SYSTEMS: ScenarioChanges = { start: '2024-03-02', systems: ['G', 'E', 'C', 'J'] };

/** Twenty minutes about an antenna change, with early tags, slips and over twelve satellites. */
function recording(changes: ScenarioChanges = {}) {
  const antennas = [{ heightM: 1.25 }, { fromDay: 0.5, model: 'patch' as const }];
  const simulation = new Simulation(
    nanshaScenario({
      elevationMaskDeg: 3,
      faults: { slipsPerDay: 200 },
      stations: { GD05: { antennas, clock: { tagOffsetS: -0.002 } } },
      ...changes,
    }),
  );
  const noon = simulation.span.start + 12 * HOUR_S;
  return simulation.pieces('GD05', { start: noon - 600, end: noon + 600 });
}

describe('written observations', () => {
  it.each<[RinexVersion, ScenarioChanges]>([
    ['3.04', { ...ALL_SYSTEMS, signals: { G: ['1C', '1W', '2L', '2W', '5Q'] } }],
    ['2.11', { systems: ['G', 'E'], signals: { E: ['1X', '5X'] } }],
  ])('come back from RINEX %s with their headers', async (version, changes) => {
    const written = recording(changes);
    const { pieces, codes } = await read(writeObservations(written, version));
    expect(codes).toEqual([]);
    expect(differences(merged(pieces), merged(written), threeDecimals)).toEqual([]);
    const headers = (all: ObservationPiece[]) => all.map(({ header }) => header);
    expect(differences(headers(pieces), headers(written), () => 0.000051)).toEqual([]);
  });

  it('declare a system that appears late', async () => {
    const written = [recording()[0], recording({ systems: ['G', 'E'] })[1]];
    const { pieces } = await read(writeObservations(written));
    expect(differences(merged(pieces), merged(written), threeDecimals)).toEqual([]);
  });

  it('fold a phase that overflows its field, and flag the fold', async () => {
    const [piece] = recording({ faults: { slipsPerDay: 0 } });
    const { phaseCycles } = piece.observations.tracks[0];
    phaseCycles.fill(10_000_000_012.5, 1);
    const [track] = merged((await read(writeObservations([piece]))).pieces).tracks;
    expect([...track.phaseCycles.subarray(1, 3)]).toEqual([12.5, 12.5]);
    expect([...track.lossOfLock.subarray(1, 3)]).toEqual([LOCK_LOST, 0]);
  });

  it('refuse what RINEX 2 cannot hold', () => {
    expect(() => writeObservations(recording({ systems: ['C'] }), '2.11')).toThrow('use RINEX 3');
    const twoInOneBand = recording({ signals: { G: ['1C', '1L'] } });
    expect(() => writeObservations(twoInOneBand, '2.11')).toThrow('two signals');
  });
});

describe('written orbits and antennas', () => {
  it.each<[RinexVersion, ScenarioChanges]>([
    ['3.04', ALL_SYSTEMS],
    ['2.11', {}],
  ])('come back from RINEX %s navigation, across the end of a week', async (version, changes) => {
    const simulation = new Simulation(nanshaScenario({ start: '2024-03-02', ...changes }));
    const { end } = simulation.span;
    const written = simulation.broadcastOrbits({ start: end - HOUR_S, end }).ephemerides;
    const { ephemerides, codes } = await read(writeRinexNavigation(written, { version }));
    expect(codes).toEqual([]);
    expect(
      differences(bySatelliteAndTime(ephemerides), bySatelliteAndTime(written), twelveDigits),
    ).toEqual([]);
  });

  it('come back from SP3 with more than 85 satellites', async () => {
    const simulation = new Simulation(nanshaScenario(ALL_SYSTEMS));
    const { start } = simulation.span;
    const written = simulation.preciseOrbits({ start, end: start + HOUR_S }).precise;
    const { precise, codes } = await read(writeSp3(written));
    const inMetres = (orbits: typeof written) =>
      bySatelliteAndTime(orbits).map((orbit) => ({
        ...orbit,
        clockS: orbit.clockS.map((seconds) => 3e8 * seconds),
      }));
    expect(written.length).toBeGreaterThan(85);
    expect(codes).toEqual([]);
    expect(differences(inMetres(precise), inMetres(written), threeDecimals)).toEqual([]);
  });

  it('come back from ANTEX', async () => {
    const antennas = [{ model: 'choke-ring' as const }, { fromDay: 0.5, model: 'patch' as const }];
    const written = new Simulation(nanshaScenario({ stations: { GD05: { antennas } } }))
      .calibrations;
    const { calibrations, codes } = await read(writeAntex(written));
    expect(codes).toEqual([]);
    expect(differences(calibrations, written, () => 0.0000051)).toEqual([]);
  });
});

describe.runIf(hasSharedData())('real files, written again', () => {
  it('keep a calibration by azimuth', async () => {
    const file = sharedData('formats', 'antex', 'TROSAR25.R4__LEIT_2020_09_23.atx');
    const real = (await read(readFileSync(file))).calibrations;
    const { calibrations } = await read(writeAntex(real));
    expect(real[0].frequencies[0].azimuthVariationM).toBeDefined();
    expect(differences(calibrations, real, () => 1e-9)).toEqual([]);
  });
});
