import { describe, expect, it } from 'vitest';
import {
  DAY_S,
  distanceM,
  HOUR_S,
  SPEED_OF_LIGHT_M_PER_S,
  type TimeSpan,
  toEnu,
} from '@groundshift/geodesy';
import {
  LOCK_LOST,
  mergeObservations,
  type Observations,
  type Track,
} from '@groundshift/observations';
import { cutSpan } from './cut-span';
import { nanshaScenario, type ScenarioChanges } from './scenario/presets';
import { Simulation } from './simulation';

const L1_M = SPEED_OF_LIGHT_M_PER_S / 1575.42e6;
const L2_M = SPEED_OF_LIGHT_M_PER_S / 1227.6e6;
const NOISELESS = { phaseMm: 0, codeM: 0, phaseMultipathMm: 0, codeMultipathM: 0 };
const FAULTLESS = { slipsPerDay: 0, gapsPerDay: 0 };

const nansha = (changes: ScenarioChanges = {}) => new Simulation(nanshaScenario(changes));

const hours = ({ span }: Simulation, from: number, to: number): TimeSpan => ({
  start: span.start + from * HOUR_S,
  end: span.start + to * HOUR_S,
});

const observed = (changes: ScenarioChanges, id: string, lengthH = 1) => {
  const simulation = nansha(changes);
  return simulation.observe(id, hours(simulation, 0, lengthH));
};

const trackOf = ({ tracks }: Observations, satellite: string, signal: string) =>
  tracks.find((track) => track.satellite === satellite && track.signal === signal)!;

const changes = (values: ArrayLike<number>) =>
  Array.from({ length: values.length - 1 }, (_, row) => values[row + 1] - values[row]);

const codeLessPhaseM = ({ codeM, phaseCycles }: Track) =>
  codeM.map((metres, row) => metres - L1_M * phaseCycles[row]);

describe('repeatability', () => {
  const busy: ScenarioChanges = {
    days: 2,
    systems: ['G', 'C'],
    intervalS: 60,
    faults: { slipsPerDay: 30, gapsPerDay: 20 },
    stations: { GD05: { clock: { jumps: 'code' } } },
  };

  it('gives the same data whole as in pieces made backwards, across midnight', () => {
    const [first, second] = [nansha(busy), nansha(busy)];
    const span = hours(first, 22, 25);
    const pieces = cutSpan(span, HOUR_S)
      .reverse()
      .map((hour) => second.observe('GD05', hour));
    const whole = mergeObservations([first.observe('GD05', span)]);
    const joined = mergeObservations(pieces.reverse());
    expect(joined.epochS).toEqual(whole.epochS);
    expect(joined.tracks).toEqual(whole.tracks);
  });

  it('changes with the seed, and not with another station', () => {
    const usual = observed({}, 'GD07');
    expect(observed({ stations: { GD01: { dualFrequency: true } } }, 'GD07')).toEqual(usual);
    expect(observed({ seed: 2 }, 'GD07').tracks[0].codeM[0]).not.toBe(usual.tracks[0].codeM[0]);
  });
});

describe('signals', () => {
  it('gives monitors the first band alone', () => {
    const signals = (id: string) =>
      new Set(
        observed({ systems: ['G', 'E', 'C', 'J'] }, id).tracks.map(
          ({ satellite, signal }) => satellite[0] + signal,
        ),
      );
    expect([...signals('GD07')]).toEqual(['C2I', 'E1C', 'G1C', 'J1C']);
    expect(signals('GD05').size).toBe(8);
  });

  it('sends B1C from moving third-generation BeiDou satellites only', () => {
    const { tracks } = observed({ systems: ['C'], signals: { C: ['1P', '2I'] } }, 'GD07');
    const senders = (code: string) =>
      tracks.filter(({ signal }) => signal === code).map(({ satellite }) => satellite);
    expect(senders('2I')).toEqual(expect.arrayContaining(['C01', 'C59']));
    expect(senders('1P')).toEqual(senders('2I').filter((id) => id >= 'C19' && id !== 'C59'));
  });

  it('delays code and advances phase by the inverse square of the frequency', () => {
    const [real, vacuum] = (['active', 'none'] as const).map((level) =>
      observed({ ionosphere: { level } }, 'GD05'),
    );
    const effectM = (signal: string, field: 'codeM' | 'phaseCycles', unitM: number) => {
      const [after, before] = [real, vacuum].map(
        (data) => trackOf(data, real.tracks[0].satellite, signal)[field][0],
      );
      return unitM * (after - before);
    };
    const delayM = effectM('1C', 'codeM', 1);
    expect(delayM).toBeGreaterThan(1);
    expect(effectM('1C', 'phaseCycles', L1_M)).toBeCloseTo(-delayM, 5);
    expect(effectM('2W', 'codeM', 1)).toBeCloseTo(delayM * (77 / 60) ** 2, 5);
    expect(effectM('2W', 'phaseCycles', L2_M)).toBeCloseTo(-delayM * (77 / 60) ** 2, 5);
  });

  it('has the true integers in the double differences of a zero baseline', () => {
    const simulation = nansha({
      noise: NOISELESS,
      faults: { slipsPerDay: 100, gapsPerDay: 0 },
      stations: {
        GD07: { offsetM: [0, 0, 0], clock: { driftPpm: 0 } },
        GD08: { clock: { driftPpm: 0 } },
      },
    });
    const moment = hours(simulation, 5, 5.001);
    const [rover, base] = ['GD07', 'GD08'].map((id) => {
      const integers = simulation
        .trueAmbiguities(id, moment)
        .filter(({ signal }) => signal === '1C');
      const data = simulation.observe(id, moment);
      return integers.map(
        ({ satellite, cycles }) => trackOf(data, satellite, '1C').phaseCycles[0] - cycles,
      );
    });
    const doubleDifferences = changes(rover.map((cycles, index) => cycles - base[index]));
    expect(doubleDifferences.length).toBeGreaterThan(5);
    expect(Math.max(...doubleDifferences.map(Math.abs))).toBeLessThan(0.001);
  });
});

describe('receivers', () => {
  it.each([1, 15, 60])('samples every %i s', (intervalS) => {
    const { epochS } = observed({ intervalS, faults: FAULTLESS }, 'GD07', 0.25);
    expect([...epochS]).toEqual(Array.from({ length: 900 / intervalS }, (_, k) => k * intervalS));
  });

  it('keeps a grid of its own with early tags', () => {
    const GD07 = { intervalS: 15, gridOffsetS: 1, clock: { tagOffsetS: -0.002 } };
    const { epochS } = observed({ faults: FAULTLESS, stations: { GD07 } }, 'GD07');
    expect(epochS[0]).toBeCloseTo(0.998, 9);
    expect(epochS[1]).toBeCloseTo(15.998, 9);
  });

  it.each([
    ['code', 1, 0],
    ['code-and-phase', 0, 0],
    ['tag', 0, 1],
  ] as const)('shows millisecond jumps in: %s', (jumps, codeLessPhaseMs, tagMs) => {
    const stations = { GD07: { clock: { jumps, driftPpm: 1 } } };
    const data = observed({ systems: ['C'], faults: FAULTLESS, stations }, 'GD07', 6);
    const track = trackOf(data, 'C03', '2I');
    const largestMs = (valuesS: number[]) => 1000 * Math.max(...valuesS.map(Math.abs));
    const phaseS = track.phaseCycles.map((cycles) => cycles / 1561.098e6);
    const codeS = track.codeM.map((metres) => metres / SPEED_OF_LIGHT_M_PER_S);
    expect(largestMs(changes(codeS.map((s, row) => s - phaseS[row])))).toBeCloseTo(codeLessPhaseMs);
    expect(largestMs(changes(changes(codeS)))).toBeCloseTo(1 - tagMs);
    expect(largestMs(changes(data.epochS).map((s) => s - 30))).toBeCloseTo(tagMs);
  });

  it('slips by whole cycles, and flags the share asked for', () => {
    const faults = { slipsPerDay: 100, unflaggedShare: 0.3, gapsPerDay: 0 };
    const { tracks } = observed(
      { noise: NOISELESS, ionosphere: { level: 'none' }, faults },
      'GD07',
      12,
    );
    const slips = tracks.flatMap((track) =>
      changes(codeLessPhaseM(track))
        .map((metres, row) => ({ cycles: metres / L1_M, flag: track.lossOfLock[row + 1] }))
        .filter(({ cycles }) => Math.abs(cycles) > 0.001),
    );
    expect(slips.length).toBeGreaterThan(300);
    expect(
      Math.max(...slips.map(({ cycles }) => Math.abs(cycles - Math.round(cycles)))),
    ).toBeLessThan(0.001);
    expect(slips.filter(({ flag }) => flag === 0).length / slips.length).toBeCloseTo(0.3, 1);
  });

  it('records nothing in an outage, and reports the loss of lock after it', () => {
    const outages = [{ station: 'GD07', day: 1 / 24, hours: 1 }];
    const { epochS, tracks } = observed({ outages, faults: FAULTLESS }, 'GD07', 3);
    const resumed = epochS.indexOf(2 * HOUR_S);
    expect(epochS[resumed - 1]).toBe(HOUR_S - 30);
    const flags = tracks.flatMap(({ epoch, lossOfLock }) =>
      epoch.includes(resumed) ? [lossOfLock[epoch.indexOf(resumed)]] : [],
    );
    expect(new Set(flags)).toEqual(new Set([LOCK_LOST]));
    expect(observed({ outages, faults: FAULTLESS }, 'GD01', 3).epochS).toHaveLength(360);
  });

  it('loses one satellite alone', () => {
    const all = observed({}, 'GD07').tracks;
    const outages = [{ satellite: all[0].satellite, day: 0 }];
    expect(observed({ outages }, 'GD07').tracks).toEqual(all.slice(1));
  });

  it('leaves random gaps of one to ten minutes', () => {
    const { epochS } = observed({ faults: { gapsPerDay: 12 } }, 'GD07', 24);
    const gapsS = changes(epochS).filter((seconds) => seconds > 30);
    expect(gapsS.length).toBeGreaterThanOrEqual(10);
    expect(Math.min(...gapsS)).toBeGreaterThanOrEqual(60);
    expect(Math.max(...gapsS)).toBeLessThanOrEqual(630);
  });
});

describe('stations', () => {
  it('lays Nansha out with its longest baseline of 9.7 km', () => {
    const [GD05, GD08] = nansha().stations;
    expect(distanceM(GD05.position!, GD08.position!)).toBeCloseTo(9700, 1);
  });

  it('averages velocity and steps over a span', () => {
    const simulation = nansha({
      days: 3,
      stations: {
        GD07: { velocityMmPerYear: [365.25, 0, 0], steps: [{ day: 1.75, enuMm: [0, 0, -10] }] },
      },
    });
    const start = simulation.stations[5].position!;
    const pathMm = simulation
      .sessions()
      .map((day) =>
        toEnu(simulation.truePosition('GD07', day), start).map((metres) => 1000 * metres),
      );
    const expected = [
      [0.5, 0, 0],
      [1.5, 0, -2.5],
      [2.5, 0, -10],
    ];
    expect(pathMm).toEqual(expected.map((day) => day.map((mm) => expect.closeTo(mm, 4) as number)));
  });

  it('lengthens every range when the ground sinks', () => {
    const steps = [{ day: 0, enuMm: [0, 0, -10] as [number, number, number] }];
    const [still, sunk] = [
      observed({}, 'GD07'),
      observed({ stations: { GD07: { steps } } }, 'GD07'),
    ];
    const longerMm = sunk.tracks.map(
      ({ codeM }, at) => 1000 * (codeM[0] - still.tracks[at].codeM[0]),
    );
    expect(Math.min(...longerMm)).toBeGreaterThan(10 * Math.sin((6.5 * Math.PI) / 180));
    expect(Math.max(...longerMm)).toBeLessThan(10);
  });

  it('misstates and blanks the table, but not the truth', () => {
    const simulation = nansha({
      stations: { GD05: { tableErrorMm: [0, 0, 50] }, GD08: { blankInTable: true } },
    });
    const [wrong, blank] = simulation.stations;
    expect(toEnu(wrong.position!, simulation.truePosition('GD05', simulation.span))[2]).toBeCloseTo(
      0.05,
      6,
    );
    expect(blank.position).toBeUndefined();
  });

  it('starts a new piece and a new table entry at an antenna change', () => {
    const antennas = [{}, { fromDay: 0.5, model: 'patch' as const, heightM: 0.2 }];
    const simulation = nansha({
      stations: { GD07: { antennas }, GD01: { antennas, staleHeader: true } },
    });
    const heights = (id: string) =>
      simulation
        .pieces(id, hours(simulation, 11, 13))
        .map(({ header }) => header.eccentricityM![2]);
    expect(heights('GD07')).toEqual([0, 0.2]);
    expect(heights('GD01')).toEqual([0, 0]);
    expect(simulation.stations[4].antennaHistory[1]).toEqual({
      validFrom: simulation.span.start + DAY_S / 2,
      antenna: 'SIM_PATCH       NONE',
      antennaHeightM: 0.2,
    });
  });
});
