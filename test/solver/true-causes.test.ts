import { describe, expect, test } from 'vitest';
import {
  type Ecef,
  fromEnu,
  HOUR_S,
  RADIANS_PER_DEGREE,
  toEcef,
  toGeodetic,
} from '@groundshift/geodesy';
import type { Observations } from '@groundshift/observations';
import { nanshaScenario } from '@groundshift/simulation';
import type { StationData } from '@groundshift/stations';
import { changeStations, errorMm, simulatedNetwork, solveSession } from './network.fixture';

const REFERENCES = ['GD08', 'GD05', 'GD03', 'GD10'];

function solve(
  change: (station: StationData) => Partial<StationData> | false,
  stations = {},
  only?: string[],
) {
  const scenario = nanshaScenario({ intervalS: 60, ionosphere: { level: 'quiet' }, stations });
  const network = simulatedNetwork({
    ...scenario,
    stations: scenario.stations.filter(({ id }) => only?.includes(id) ?? id !== 'GD01'),
  });
  const [span] = network.sessions(HOUR_S);
  const result = solveSession(
    changeStations(network, (one) => ({ ...one, ...change(one) })),
    span,
  );
  const warnings = [...result.warnings, ...result.results.GD07.warnings];
  const errorM =
    Math.hypot(
      ...errorMm(
        result.solution('GD07', 'corrected'),
        network.simulation.truePosition('GD07', span),
      ),
    ) / 1000;
  return { ...result, warnings, errorM };
}

const kept = ({ origin, epochS, tracks }: Observations, every: number): Observations => ({
  origin,
  epochS: epochS.filter((_, epoch) => epoch % every === 0),
  tracks: tracks.map((track) => {
    const isKept = (_: number, row: number) => track.epoch[row] % every === 0;
    const [codeM, phaseCycles] = [track.codeM.filter(isKept), track.phaseCycles.filter(isKept)];
    const epoch = track.epoch.filter(isKept).map((index) => index / every);
    return {
      ...track,
      epoch,
      codeM,
      phaseCycles,
      lossOfLock: track.lossOfLock.filter(isKept),
      strengthDbHz: undefined,
    };
  }),
});

const FAULTS: [string, (observations: Observations) => Observations, RegExp][] = [
  ['a slow rate', (all) => kept(all, 5), /only every 300 s/],
  [
    'tags off the second',
    (all) => ({ ...all, epochS: all.epochS.map((tagS) => tagS + 0.44) }),
    /0\.44 s after the whole second/,
  ],
  [
    'a reversed phase',
    (all) => ({
      ...all,
      tracks: all.tracks.map((track) => ({
        ...track,
        phaseCycles: track.phaseCycles.map((cycles) => -cycles),
      })),
    }),
    /sign of its phase is reversed/,
  ],
];

describe.each(FAULTS)('%s', (_, spoil, cause) => {
  const at = (id: string) => (one: StationData) =>
    one.id === id && { observations: spoil(one.observations) };

  test('is named at a monitor', () => {
    const { warnings, solution } = solve(at('GD07'));
    expect(warnings).toMatchObject([{ station: 'GD07', message: expect.stringMatching(cause) }]);
    expect(solution('GD07', 'direct').note).toMatch(cause);
  });

  test('is named at the master, and the others serve without it', () => {
    const { warnings, errorM, references } = solve(at('GD08'));
    expect(
      warnings.filter(({ code }) => code !== 'extrapolation').map(({ station }) => station),
    ).toEqual(['GD08']);
    expect(warnings[0].message).toMatch(cause);
    expect(references.GD08.note).toMatch(cause);
    expect(errorM).toBeLessThan(0.05);
  });

  test('is named at a lone reference, and not at its monitor', () => {
    const { warnings, solution } = solve(at('GD08'), {}, ['GD08', 'GD07']);
    expect(warnings).toMatchObject([{ station: 'GD08', leftOut: true }]);
    expect(solution('GD07', 'direct').note).toMatch(cause);
  });
});

describe('a reference on a grid of its own', () => {
  test.each(['GD08', 'GD10'])('is the one that is named, if it is %s', (id) => {
    const { warnings, errorM } = solve(() => false, { [id]: { gridOffsetS: 7 } });
    expect(warnings[0]).toMatchObject({
      station: id,
      message: expect.stringContaining('from :07'),
    });
    expect(warnings.slice(1).filter(({ code }) => code !== 'extrapolation')).toEqual([]);
    expect(errorM).toBeLessThan(0.05);
  });

  test('also when it is alone', () => {
    const { warnings } = solve(() => false, { GD08: { gridOffsetS: 7 } }, ['GD08', 'GD07']);
    expect(warnings).toMatchObject([{ station: 'GD08', code: 'no-common-epochs' }]);
  });
});

describe('a table that its files contradict', () => {
  const angles = (marker: Ecef, change: (degrees: number[]) => number[]) => {
    const { latitudeRad, longitudeRad, heightM } = toGeodetic(marker);
    const [latitude, longitude] = change(
      [latitudeRad, longitudeRad].map((one) => one / RADIANS_PER_DEGREE),
    );
    return toEcef({
      latitudeRad: latitude * RADIANS_PER_DEGREE,
      longitudeRad: longitude * RADIANS_PER_DEGREE,
      heightM,
    });
  };
  const packed = (degrees: number) =>
    Math.floor(degrees) + Math.floor((degrees * 60) % 60) / 100 + ((degrees * 3600) % 60) / 10_000;
  const everyMarker = (move: (marker: Ecef) => Ecef) => (one: StationData) =>
    REFERENCES.includes(one.id) && { marker: move(one.marker!) };
  const aboutTable = ({ warnings }: ReturnType<typeof solve>) =>
    warnings.filter(({ code }) => code === 'table-position');

  test.each<[string, (marker: Ecef) => Ecef, RegExp]>([
    [
      'DD.MMSS',
      (marker) => angles(marker, (all) => all.map(packed)),
      /GD08 is 38 km.*degrees, minutes and seconds/,
    ],
    [
      'DD.MMmm',
      (marker) => angles(marker, (all) => all.map((one) => Math.floor(one) + 0.6 * (one % 1))),
      /degrees and decimal minutes/,
    ],
    [
      'a lost sign',
      (marker) => angles(marker, ([latitude, longitude]) => [-latitude, longitude]),
      /sign of the latitude/,
    ],
    ['a lost sign of x', ([x, y, z]) => [-x, y, z], /sign of x/],
  ])('with %s gives one warning, and no coordinates', (_, move, cause) => {
    const { warnings, solution } = solve(everyMarker(move));
    expect(warnings).toMatchObject([
      { code: 'table-position', leftOut: true, message: expect.stringMatching(cause) },
    ]);
    expect(solution('GD07', 'direct')).toMatchObject({
      status: 'rejected',
      note: expect.stringMatching(cause),
    });
  });

  test.each<[string, Ecef, RegExp]>([
    ['heights above sea level', [0, 0, -44], /GD08 is 4\d m.*sea level/],
    ['another datum', [-80, 110, 20], /GD08 is 140 m.*datum/],
  ])('with %s is solved, and told so', (_, shiftM, cause) => {
    const result = solve(everyMarker((marker) => fromEnu(shiftM, marker)));
    expect(aboutTable(result)).toMatchObject([{ message: expect.stringMatching(cause) }]);
    expect(result.solution('GD07', 'direct').position).toBeDefined();
  });

  test('with two stations swapped names them', () => {
    const markers = new Map(
      simulatedNetwork(nanshaScenario()).stations.map(({ id, position }) => [id, position]),
    );
    const swap: Record<string, string> = { GD08: 'GD05', GD05: 'GD08' };
    const result = solve((one) => one.id in swap && { marker: markers.get(swap[one.id]) });
    expect(
      aboutTable(result)
        .map(({ message }) => message)
        .join(),
    ).toMatch(/GD08 is 9.7 km.*at GD05's place/);
    expect(result.solution('GD07', 'direct').references).toEqual(['GD03']);
  });

  test('and a sound one gives no warning', () => {
    expect(aboutTable(solve(() => false))).toEqual([]);
  });
});
