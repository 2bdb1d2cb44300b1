import { describe, expect, test } from 'vitest';
import { wavelengthM } from '../sky/channels';
import { type DualFit, solveDualFrequency } from './dual-frequency';
import { weighBands } from './ionosphere-weighting';
import { CYCLE_M, type MadeUp, madeUpCarrier, madeUpSights, nearMm } from './made-up.fixture';

function solve(band: string, ionosphereM: number, second: MadeUp = {}) {
  const secondM = wavelengthM({ satellite: 'G01', channel: 0 }, band);
  const delayM = (satellite: number, time: number) =>
    ionosphereM * Math.sin(satellite + time / 3000);
  const inBand = (cycleM: number, seed: number, given: MadeUp) => {
    const scale = (cycleM / CYCLE_M) ** 2;
    const errorM = (satellite: number, time: number) => -scale * delayM(satellite, time);
    const carrier = madeUpCarrier(
      { hours: 3, positionM: () => [0.2, 0.1, -0.3], errorM, ...given },
      cycleM,
      seed,
    );
    carrier.codeM.forEach(
      (_, row) => (carrier.codeM[row] -= errorM(row % 8, 30 * Math.floor(row / 8))),
    );
    return carrier;
  };
  const { sights, session } = madeUpSights({ hours: 3 });
  const bands = {
    first: inBand(CYCLE_M, 3, {}),
    second: inBand(secondM, 4, { cycles: (satellite) => satellite ** 2, ...second }),
    wavelengths: sights.rows.slots.map(() => ({ firstM: CYCLE_M, secondM })),
  };
  const weighting = weighBands({ arcM: ionosphereM, hiddenM: 0 });
  const request = {
    session,
    separation: { distanceM: 1000, heightM: 0 },
    weighting,
    held: false,
    mimickingM: 0,
  };
  return { fit: solveDualFrequency(sights, bands, request) as DualFit, delayM, secondM };
}

describe.each(['2', '5'])('the first band with band %s', (band) => {
  test.each([0, 0.015, 0.5])(
    'under %f m of ionosphere gives the position and both bands’ integers',
    (ionosphereM) => {
      const { fit, delayM, secondM } = solve(band, ionosphereM);
      expect(fit).toMatchObject({ status: 'fixed', fixedShare: 1 });
      expect(fit.offsetM).toSatisfy(nearMm([200, 100, -300], 4));
      // With the right integers, the two bands differ by the ionosphere alone. One wrong cycle would leave 5 cm.
      const [inFirstM, inSecondM] = fit.unambiguousM();
      const leftM = [0, 1, 2, 3, 4, 5, 6, 7].map(
        (row) => inFirstM[row] - inSecondM[row] - ((secondM / CYCLE_M) ** 2 - 1) * delayM(row, 0),
      );
      expect(Math.max(...leftM) - Math.min(...leftM)).toBeLessThan(0.025);
    },
  );
});

test('without ionosphere, satellites that lack the second band still count', () => {
  const { fit } = solve('5', 0, { cycles: (satellite) => (satellite < 2 ? 0 : NaN) });
  expect(fit.status).toBe('fixed');
  expect(fit.offsetM).toSatisfy(nearMm([200, 100, -300], 1));
});

test('the bands are used side by side, then combined ever nearer to the ionosphere-free phase', () => {
  const shares = [0.002, 0.01, 0.03, 1].map(
    (arcM) => weighBands({ arcM, hiddenM: 0 }).removedShare,
  );
  expect(shares).toEqual([
    undefined,
    expect.closeTo(0.79, 2),
    expect.closeTo(0.97, 2),
    expect.closeTo(1, 4),
  ]);
});
