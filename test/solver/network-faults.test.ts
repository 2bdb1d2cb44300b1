import { describe, expect, test } from 'vitest';
import { distanceM, type Ecef, HOUR_S } from '@groundshift/geodesy';
import {
  decodeResidualProduct,
  encodeResidualProduct,
  residualSeries,
  solvePair,
} from '@groundshift/mixed-mode';
import { nanshaScenario, ringScenario, type ScenarioChanges } from '@groundshift/simulation';
import { errorMm, simulatedNetwork, solveSession } from './network.fixture';

const THREE = { references: ['GD08', 'GD03', 'GD10'] };

function solveDay(changes: ScenarioChanges, settings = {}) {
  const network = simulatedNetwork(nanshaScenario({ faults: { gapsPerDay: 0 }, ...changes }));
  const { simulation } = network;
  const day = solveSession(network, simulation.span, settings);
  const truth = (id: string) => simulation.truePosition(id, simulation.span);
  const corrected = day.solution('GD07', 'corrected');
  return {
    ...day,
    network,
    truth,
    corrected,
    offMm: Math.hypot(...errorMm(corrected, truth('GD07'))),
  };
}

describe('a simulated network', () => {
  const sound = solveDay({});

  test('that is sound gives no warning, and residuals that are mostly ionosphere', () => {
    expect(sound.warnings).toEqual([]);
    expect(sound.corrected).toMatchObject({
      status: 'fixed',
      references: ['GD05', 'GD08', 'GD03', 'GD10'],
    });
    expect(sound.offMm).toBeLessThan(2);
    const [baseline] = residualSeries(sound.session.product, 50);
    expect(baseline).toMatchObject({
      master: 'GD05',
      reference: 'GD08',
      lengthM: expect.closeTo(9700, -1),
    });
    const rest = baseline.satellites.flatMap((one) =>
      one.residualMm.map((mm, at) => mm - one.ionosphereMm[at]),
    );
    expect(Math.hypot(...rest) / Math.sqrt(rest.length)).toBeLessThan(baseline.rmsMm / 2);
  });

  test('stores its product to a twentieth of a millimetre, and refuses a format from the future', () => {
    const { built } = sound;
    const bytes = encodeResidualProduct(built);
    const stored = decodeResidualProduct(bytes);
    const columnsOf = ({ hub, references }: typeof built) => [
      ...[hub!.first, ...Object.values(hub!.others)]
        .flatMap(Object.entries)
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([, column]) => column),
      ...references.flatMap(({ residualM, ionosphereM }) => [residualM, ionosphereM]),
    ];
    const [before, after] = [built, stored].map(columnsOf);
    expect(after.map(({ length }) => length)).toEqual(before.map(({ length }) => length));
    const isKept = (column: number[], place: number) =>
      column.every((value, row) =>
        Number.isNaN(value)
          ? Number.isNaN(after[place][row])
          : Math.abs(after[place][row] - value) < 0.000051,
      );
    expect(before.map(isKept)).not.toContain(false);
    expect(stored.layout).toEqual(built.layout);
    expect(stored.references.map(({ id, marker }) => [id, marker])).toEqual(
      built.references.map(({ id, marker }) => [id, marker]),
    );
    expect(() => decodeResidualProduct(Uint8Array.of(2, ...bytes.subarray(1, 9)))).toThrow(
      /newer Groundshift/,
    );
  });

  test('gives the vector between two monitors', () => {
    const [first, second] = ['GD07', 'GD01'].map((id) => sound.network.data(id, sound.span));
    const { position } = solvePair(sound.session, first, second).solutions.find(
      ({ mode }) => mode === 'corrected',
    )!;
    const vector = sound.truth('GD01').map((value, axis) => value - sound.truth('GD07')[axis]);
    expect(distanceM(position!, vector as unknown as Ecef)).toBeLessThan(0.004);
  });

  test.each(['GD05', 'GD03'])('does without %s for a day, and names it', (station) => {
    const { warnings, corrected, offMm } = solveDay({ outages: [{ station, day: 0 }] });
    expect(warnings).toContainEqual(
      expect.objectContaining({ code: 'reference-no-data', station }),
    );
    expect(corrected.references).not.toContain(station);
    expect(offMm).toBeLessThan(5);
  });

  test('does not jump when the master lacks an hour and another reference a satellite', () => {
    const outages = [
      { station: 'GD05', day: 0.5, hours: 1 },
      { station: 'GD03', satellite: 'G07', day: 0 },
    ];
    const { corrected } = solveDay({ outages });
    expect(corrected).toMatchObject({ status: 'fixed', epochs: sound.corrected.epochs });
    expect(distanceM(corrected.position!, sound.corrected.position!)).toBeLessThan(0.0005);
  });

  test('loses no epoch when each reference in turn is out, the hub too', () => {
    const outages = ['GD05', 'GD08', 'GD03', 'GD10'].map((station, at) => ({
      station,
      day: at / 4,
      hours: 3,
    }));
    const { corrected, offMm, results } = solveDay({ outages });
    expect(corrected).toMatchObject({ status: 'fixed', epochs: sound.corrected.epochs });
    expect(corrected.fixedShare).toBeGreaterThan(0.95);
    expect(offMm).toBeLessThan(3);
    expect(results.GD07.warnings).toEqual([]);
  });

  test.each([
    ['GD05', [30, 0, -40], {}],
    ['GD08', [0, 0, 50], {}],
    ['GD03', [-50, 0, 0], THREE],
    ['GD08', [0, 40_000, 0], THREE],
    ['GD10', [900_000, 0, 0], {}],
  ])(
    'names %s when its coordinates are off by %j mm, and keeps that from the monitor',
    (station, error, settings) => {
      const tableErrorMm = error as [number, number, number];
      const { warnings, offMm, references, truth } = solveDay(
        { stations: { [station]: { tableErrorMm } } },
        settings,
      );
      expect(warnings).toMatchObject([{ code: 'reference-moved', station }]);
      expect(offMm).toBeLessThan(5);
      expect(Math.hypot(...errorMm(references[station], truth(station)))).toBeLessThan(8);
    },
  );

  test('cannot tell which of two references moved, and says so', () => {
    const { warnings } = solveDay(
      { stations: { GD03: { tableErrorMm: [50, 0, 0] } } },
      { references: ['GD08', 'GD03'] },
    );
    expect(warnings).toMatchObject([{ code: 'references-disagree' }]);
  });
});

test('a reference that steps in the hour after a session does not spoil it', () => {
  const stations = {
    R002: { steps: [{ day: 0.5, enuMm: [60, 0, 0] as [number, number, number] }] },
  };
  const network = simulatedNetwork(ringScenario({ references: 3, monitors: 1 }, { stations }));
  const [before, after] = network
    .sessions(HOUR_S)
    .slice(11, 13)
    .map((span) => solveSession(network, span));
  expect(before.warnings).toEqual([]);
  expect(after.warnings).toMatchObject([
    { code: 'reference-moved', station: 'R002' },
    { code: 'moved-in-session', station: 'R002' },
  ]);
  const truth = network.simulation.truePosition('M001', before.span);
  for (const hour of [before, after]) {
    expect(
      Math.hypot(...errorMm(hour.solution('M001', 'corrected'), truth).slice(0, 2)),
    ).toBeLessThan(5);
  }
});
