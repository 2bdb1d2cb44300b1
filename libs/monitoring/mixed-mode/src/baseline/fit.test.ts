import { describe, expect, test } from 'vitest';
import type { Enu } from '@groundshift/geodesy';
import { type Fit, solveBaseline } from './fit';
import { type MadeUp, madeUpBaseline, nearMm, trueCycles, uniform } from './made-up.fixture';

const solve = (given: MadeUp) => solveBaseline(madeUpBaseline(given)) as Fit;
const stepAt =
  (start: number, sizeM: Enu) =>
  (time: number): Enu =>
    time >= start ? sizeM : [0, 0, 0];
const rampOf =
  (start: number, end: number, eastM: number) =>
  (time: number): Enu => [eastM * Math.max(0, Math.min(1, (time - start) / (end - start))), 0, 0];
/** Awake for ten minutes of each hour, and with new cycles each time. */
const sleeping = (satellite: number, time: number) =>
  time % 3600 < 600 ? satellite * Math.floor(time / 3600) : NaN;

describe('a still antenna', () => {
  test('is found, with the true integers', () => {
    const fit = solve({ positionM: () => [0.3, -0.7, 1.1] });
    expect(fit).toMatchObject({ status: 'fixed', fixedShare: 1, movements: [] });
    expect(fit.offsetM).toSatisfy(nearMm([300, -700, 1100], 1));
    const { arcs, integers } = fit.attempt;
    expect(
      new Set(arcs.list.map(({ slot }, arc) => integers.cycles[arc] - trueCycles(slot))).size,
    ).toBe(1);
  });

  test('keeps its place although one satellite drifts by a cycle, too slowly for a slip', () => {
    const fit = solve({
      errorM: (satellite, time) => (satellite === 3 ? (0.19 * time) / 7200 : 0),
    });
    expect(fit).toMatchObject({ status: 'fixed', movements: [] });
    expect(fit.offsetM).toSatisfy(nearMm([0, 0, 0], 3));
  });

  test('uses every one of more than a thousand arcs', () => {
    const lockLosses = (satellite: number, time: number) =>
      Math.floor((time + 30 * satellite) / 240) % 256;
    const fit = solve({ hours: 10, lockLosses });
    expect(fit.attempt.arcs.list.length).toBeGreaterThan(1100);
    expect(fit.fixedShare).toBeGreaterThan(0.99);
  });

  test('whose phases start at random fractions of a cycle is never fixed', () => {
    const random = uniform(5);
    const statuses = Array.from({ length: 100 }, () => {
      const fractions = Array.from({ length: 8 }, random);
      return solve({ hours: 1, cycles: (satellite) => fractions[satellite] }).status;
    });
    expect(statuses).not.toContain('fixed');
    expect(solve({ hours: 1 }).status).toBe('fixed');
  });
});

describe('a moving antenna', () => {
  test.each([30, 1000])(
    'that steps %i mm is seen after two epochs, and placed after the step',
    (mm) => {
      const fit = solve({ positionM: stepAt(6000, [mm / 1000, 0, 0]) });
      expect(fit).toMatchObject({
        status: 'fixed',
        movements: [{ kind: 'step', time: 6000, detected: 6030 }],
      });
      expect(fit.movements[0].displacementM).toSatisfy(nearMm([mm, 0, 0], 3));
      expect(fit.offsetM).toSatisfy(nearMm([mm, 0, 0], 3));
    },
  );

  test('that creeps is placed in the middle of the data, and seen long before the end', () => {
    const fit = solve({ hours: 4, positionM: rampOf(0, 14_400, 0.2) });
    expect(fit).toMatchObject({ status: 'fixed', movements: [{ kind: 'creep', time: 0 }] });
    expect(fit.movements[0].displacementM).toSatisfy(nearMm([200, 0, 0], 4));
    expect(fit.movements[0].detected).toBeLessThan(7200);
    expect(fit.offsetM).toSatisfy(nearMm([100, 0, 0], 2));
  });

  test.each([120, 1200])('that slides for %i s has made one step', (durationS) => {
    const fit = solve({ positionM: rampOf(3000, 3000 + durationS, 0.5) });
    expect(fit).toMatchObject({ status: 'fixed', movements: [{ kind: 'step' }] });
    expect(Math.abs(fit.movements[0].time - 3000)).toBeLessThanOrEqual(60);
    expect(fit.offsetM).toSatisfy(nearMm([500, 0, 0], 3));
  });

  test('that speeds up has crept once, by its whole distance', () => {
    const fit = solve({ hours: 4, positionM: (time) => [0, 0, -0.6 * (time / 14_400) ** 3] });
    expect(fit).toMatchObject({ status: 'fixed', movements: [{ kind: 'creep' }] });
    expect(fit.movements[0].displacementM).toSatisfy(nearMm([0, 0, -600], 40));
  });

  test('that creeps and then falls has done both', () => {
    const [creep, fall] = [rampOf(0, 14_400, 0.15), stepAt(12_000, [0, 0, -0.4])];
    const { movements } = solve({
      hours: 4,
      positionM: (time) => [creep(time)[0], 0, fall(time)[2]],
    });
    expect(movements.map(({ kind, time }) => [kind, time])).toEqual([
      ['creep', 0],
      ['step', 12_000],
    ]);
  });

  test('that jumps for one epoch has not moved', () => {
    const fit = solve({ positionM: (time) => [time === 3000 ? 0.5 : 0, 0, 0] });
    expect(fit).toMatchObject({ status: 'fixed', movements: [] });
    expect(fit.offsetM).toSatisfy(nearMm([0, 0, 0], 1));
  });

  test.each([0, 1, 2])(
    'that moves by a wavelength along axis %i while asleep is not hidden',
    (axis) => {
      const sizeM = [0, 1, 2].map((one) => (one === axis ? 0.19 : 0)) as unknown as Enu;
      const fit = solve({ hours: 8, cycles: sleeping, positionM: stepAt(16_000, sizeM) });
      expect(fit).toMatchObject({ status: 'fixed', movements: [{ kind: 'step', time: 18_000 }] });
      expect(fit.offsetM).toSatisfy(
        nearMm(
          sizeM.map((one) => 1000 * one),
          3,
        ),
      );
    },
  );
});
