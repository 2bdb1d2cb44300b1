import { describe, expect, test } from 'vitest';
import { distanceM, fromEnu, HOUR_S, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import {
  frequencyHz,
  HALF_CYCLE,
  sliceObservations,
  systemOf,
  type Track,
} from '@groundshift/observations';
import { nanshaScenario, type ScenarioChanges } from '@groundshift/simulation';
import type { StationData } from '@groundshift/stations';
import { changeStations, errorMm, simulatedNetwork, solveSession } from './network.fixture';

type Change = (station: StationData) => StationData;

/** The inside monitor's corrected solution over four night hours, after a change to one station's data. */
function solve(changes: ScenarioChanges = {}, id = 'GD07', change: Change = (same) => same) {
  const whole = simulatedNetwork(
    nanshaScenario({ faults: { slipsPerDay: 0, gapsPerDay: 0 }, ...changes }),
  );
  const span = whole.sessions(4 * HOUR_S)[5];
  const session = solveSession(
    changeStations(whole, (one) => (one.id === id ? change(one) : one)),
    span,
  );
  const solution = session.solution('GD07', 'corrected');
  return {
    ...session,
    ...solution,
    offMm: Math.hypot(...errorMm(solution, whole.simulation.truePosition('GD07', span))),
  };
}

const eachTrack =
  (change: (track: Track, late: (row: number) => boolean) => Partial<Track>): Change =>
  ({ observations, ...station }) => {
    const tracks = observations.tracks.map((track) => ({
      ...track,
      ...change(track, (row) => track.epoch[row] >= observations.epochS.length / 2),
    }));
    return { ...station, observations: { ...observations, tracks } };
  };
const isOdd = ({ satellite }: Track) => Number(satellite.slice(1)) % 2 === 1;

const plain = solve();
function expectUnchanged(result: ReturnType<typeof solve>, toleranceM = 0.0002) {
  expect(result).toMatchObject({ status: 'fixed', warnings: [] });
  expect(result.fixedShare).toBeGreaterThan(0.95);
  expect(distanceM(result.position!, plain.position!)).toBeLessThan(toleranceM);
}

describe('millisecond jumps', () => {
  test.each(['code', 'code-and-phase', 'tag'] as const)(
    "of the receiver's clock that show in %s change nothing",
    (jumps) => {
      const clock = { jumps, tagOffsetS: -0.03 };
      expectUnchanged(solve({ stations: { GD07: { clock }, GD05: { clock: { jumps } } } }));
    },
  );

  const MIXES = ['code', 'phase', 'tag', 'code phase', 'code tag', 'phase tag', 'code phase tag'];
  test.each(MIXES)('that are merely added to %s change nothing', (mix) => {
    const stepS = (part: string) => (mix.includes(part) ? 0.001 : 0);
    const inTracks = eachTrack(({ satellite, signal, codeM, phaseCycles }, late) => ({
      codeM: codeM.map((value, row) => value + +late(row) * stepS('code') * SPEED_OF_LIGHT_M_PER_S),
      phaseCycles: phaseCycles.map(
        (value, row) =>
          value + +late(row) * stepS('phase') * frequencyHz(systemOf(satellite), signal)!,
      ),
    }));
    const jump: Change = (station) => {
      const { observations } = inTracks(station);
      const epochS = observations.epochS.map(
        (tagS, at, all) => tagS + +(at >= all.length / 2) * stepS('tag'),
      );
      return { ...station, observations: { ...observations, epochS } };
    };
    expectUnchanged(solve({}, 'GD07', jump));
  });
});

describe('phases', () => {
  const slipping = (cycles: Record<string, number>) =>
    eachTrack((track, late) => ({
      phaseCycles: track.phaseCycles.map(
        (value, row) => value + (isOdd(track) && late(row) ? (cycles[track.signal] ?? 0) : 0),
      ),
    }));

  test('that slip by one cycle without a flag at a monitor are split and fixed', () => {
    expectUnchanged(solve({}, 'GD07', slipping({ '1C': 1 })));
  });

  test.each([
    [1, 0],
    [0, 1],
    [1, 1],
    [2, 3],
    [4, 5],
    [9, 7],
    [7, 9],
  ])('that slip by %i and %i cycles at a reference are too', (first, second) => {
    expectUnchanged(solve({}, 'GD08', slipping({ '1C': first, '2W': second })));
  });

  test('that are flagged as half-cycle are fixed on the finer grid', () => {
    const halves = eachTrack((track) => ({
      phaseCycles: track.phaseCycles.map((value) => value + (isOdd(track) ? 0.5 : 0)),
      lossOfLock: track.lossOfLock.map((digit) => digit | HALF_CYCLE),
    }));
    expectUnchanged(solve({}, 'GD07', halves));
  });

  test.each([0, 0.25, -0.25])(
    'of L2C, %f cycle from the L2P(Y) of the other satellites, are aligned',
    (shift) => {
      const mixed = eachTrack((track) =>
        track.signal === '2W' && isOdd(track)
          ? { signal: '2L', phaseCycles: track.phaseCycles.map((value) => value + shift) }
          : {},
      );
      expectUnchanged(solve({}, 'GD08', mixed));
    },
  );

  test('with spikes lose only those epochs', () => {
    const spiky = eachTrack(({ phaseCycles }) => ({
      phaseCycles: phaseCycles.map((value, row) => value + (row % 97 === 50 ? 0.4 : 0)),
    }));
    expectUnchanged(solve({}, 'GD07', spiky), 0.0005);
  });
});

describe('other equipment', () => {
  test('references that share only L5 serve as well', () => {
    expect(solve({ signals: { G: ['1C', '5Q'] } })).toMatchObject({
      status: 'fixed',
      offMm: expect.closeTo(0, -1),
    });
  });

  test.each(['E', 'C', 'GECJ'])('systems %s fix by themselves', (systems) => {
    const result = solve({
      systems: [...systems] as ['G'],
      signals: { C: ['1P', '2I', '5P', '6I'] },
    });
    expect(result).toMatchObject({ status: 'fixed', warnings: [], offMm: expect.closeTo(0, -1) });
  });

  test.each(['GD07', 'GD08'])(
    'one system whose phases at %s are no integers does not spoil the others',
    (id) => {
      const biased = eachTrack((track) => ({
        phaseCycles: track.phaseCycles.map(
          (value) => value + (track.signal === '2I' && isOdd(track) ? 0.5 : 0),
        ),
      }));
      const result = solve({ systems: ['G', 'C'] }, id, biased);
      expect(result).toMatchObject({ status: 'fixed', warnings: [] });
      expect(result.offMm).toBeLessThan(5);
    },
  );

  test('references at 1 s serve a monitor at 15 s from :01', () => {
    const stations = { GD07: { intervalS: 15, gridOffsetS: 1 }, GD01: { intervalS: 60 } };
    const result = solve({ intervalS: 1, stations });
    expect(result).toMatchObject({ status: 'fixed', epochs: 960, offMm: expect.closeTo(0, -1) });
  });

  test('an antenna that is changed within the session is modelled before and after', () => {
    const antennas = [
      { heightM: 0.1 },
      { fromDay: 0.9, model: 'choke-ring' as const, heightM: 1.5 },
    ];
    expectUnchanged(solve({ stations: { GD07: { antennas }, GD08: { antennas } } }), 0.001);
  });
});

describe('unusable data is rejected with its reason:', () => {
  test('no common epoch', () => {
    const { status, note } = solve({ stations: { GD07: { intervalS: 15, gridOffsetS: 1 } } });
    expect([status, note]).toEqual([
      'rejected',
      expect.stringMatching(/every 15 s from :01, and GD05 every 30 s from :00/),
    ]);
  });

  test('a minute and a half', () => {
    const brief: Change = ({ observations, ...station }) => {
      const start = observations.origin;
      return {
        ...station,
        observations: sliceObservations(observations, { start, end: start + 90 }),
      };
    };
    expect(solve({}, 'GD07', brief)).toMatchObject({
      status: 'rejected',
      note: expect.stringContaining('too short or too noisy'),
    });
  });

  test('codes without phases', () => {
    const codesOnly = eachTrack(({ phaseCycles }) => ({ phaseCycles: phaseCycles.map(() => NaN) }));
    expect(solve({}, 'GD07', codesOnly)).toMatchObject({
      status: 'rejected',
      note: expect.stringContaining('carrier phase'),
    });
  });
});

test("a monitor's position in the table changes nothing, but one far from its data is remarked on", () => {
  const misplaced = solve({}, 'GD07', (one) => ({
    ...one,
    marker: fromEnu([3000, 0, 0], plain.position!),
  }));
  expect(misplaced.position).toEqual(plain.position);
  expect(misplaced.results.GD07.warnings).toMatchObject([{ code: 'wrong-station' }]);
});
