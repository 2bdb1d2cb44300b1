import { beforeAll, describe, expect, test } from 'vitest';
import { DAY_S, distanceM, type Ecef, type Enu, fromEnu, HOUR_S } from '@groundshift/geodesy';
import { solveMonitor, solvePair } from '@groundshift/mixed-mode';
import { nanshaScenario, ringScenario } from '@groundshift/simulation';
import { movementsOf } from '@groundshift/solutions';
import { hasSharedData } from '@groundshift/testing';
import { epochFigures, positionAt } from './epochs.fixture';
import { awake, gpsL1, loseLock, mover, stepAt, uniform } from './moved-antenna.fixture';
import {
  changeStations,
  errorMm,
  expectedPosition,
  type Network,
  realNetwork,
  simulatedNetwork,
  solveSession,
  solveSessions,
} from './network.fixture';
import { randomSteps } from './random-steps.fixture';
import { reportedMovements } from './still-ground.fixture';

const apartMm = (a: readonly number[], b: readonly number[]) =>
  1000 * Math.hypot(...a.map((one, axis) => one - b[axis]));

describe.runIf(hasSharedData())('in real data', () => {
  const networks: Record<string, Network> = {};
  beforeAll(async () => {
    const dutch = await realNetwork('netherlands-2021-001');
    Object.assign(networks, {
      ZEGV: dutch,
      ROVN: dutch,
      UBLX: await realNetwork('milan-ublox-2013-095'),
    });
  });

  test.each(['ZEGV', 'UBLX'])(
    'steps of %s are named, and no fixed row stands where the antenna did not',
    (id) => {
      const trials = randomSteps(
        networks[id],
        id,
        [...Array(10).fill(25), ...Array(30).fill(150)],
        2026,
      );
      expect(trials.filter(({ sigmasOff }) => sigmasOff > 4)).toEqual([]);
      expect(
        trials.filter(({ sizeMm, named }) => sizeMm === 150 && named).length,
      ).toBeGreaterThanOrEqual(28);
    },
  );

  test.each(['ZEGV', 'UBLX'])('nothing moves in the untouched network of %s', (id) => {
    for (const hours of [24, 1])
      expect(reportedMovements(networks[id], hours * HOUR_S)).toEqual([]);
  });

  // The bounds are a plain least-squares trial's scatter on the same files, and a tenth more.
  test.each([
    ['ZEGV', [10, 17, 33]],
    ['ROVN', [11, 19, 31]],
    ['UBLX', [7, 9, 16]],
  ])('the epochs of %s are fixed, and scatter as their sigmas say', (id, trialMm) => {
    const { fixedShare, scatterMm, sigmaMm } = epochFigures(networks[id], id);
    expect(fixedShare).toBeGreaterThan(0.9);
    scatterMm.forEach((mm, axis) => {
      expect(mm).toBeLessThan(1.1 * trialMm[axis]);
      expect(Math.abs(Math.log(mm / sigmaMm[axis]))).toBeLessThan(Math.log(1.5));
    });
  });

  test('every mode of a monitor, its epochs and its pair follow a fall', () => {
    const network = networks.ZEGV;
    const [day] = network.sessions(DAY_S);
    const { session, results } = solveSession(network, day);
    const [time, sizeM] = [day.start + 9 * HOUR_S, [0.3, -0.1, -0.4] as Enu];
    const fallen = mover(
      network.data('ZEGV', day),
      expectedPosition('ZEGV'),
      network.orbits(day),
    )(stepAt(time, sizeM));
    const { solutions, warnings, epochs } = solveMonitor(session, fallen, { epochs: true });
    expect(warnings).toMatchObject([{ code: 'moved-in-session', station: 'ZEGV' }]);
    solutions.forEach((one, at) => {
      expect(one).toMatchObject({
        status: 'fixed',
        movements: [{ kind: 'step', time, detected: time + 30 }],
      });
      expect(
        apartMm(one.position!, fromEnu(sizeM, results.ZEGV.solutions[at].position!)),
      ).toBeLessThan(15);
    });
    const at = epochs!.times.indexOf(time);
    expect(distanceM(positionAt(epochs!, at), positionAt(epochs!, at - 1))).toBeCloseTo(
      Math.hypot(...sizeM),
      1,
    );
    const [movement] = movementsOf(solvePair(session, network.data('ROVN', day), fallen).solutions);
    expect(movement.time).toBe(time);
    expect(apartMm(movement.displacementM, sizeM)).toBeLessThan(15);
  });

  test.each(['DELF', 'WSRA'])(
    'a step of reference %s is named, and kept out of the monitors',
    (id) => {
      const network = networks.ZEGV;
      const [day] = network.sessions(DAY_S);
      const given = network.data(id, day);
      const sizeM: Enu = [0.15, 0.1, -0.2];
      const moved = mover(
        given,
        given.marker!,
        network.orbits(day),
      )(stepAt(day.start + 15 * HOUR_S, sizeM));
      const solved = solveSession(
        changeStations(network, (one) => (one.id === id ? moved : one)),
        day,
      );
      expect(solved.warnings.filter(({ code }) => /moved|disagree/.test(code))).toMatchObject([
        { code: 'moved-in-session', station: id },
      ]);
      expect(apartMm(solved.references[id].position!, fromEnu(sizeM, given.marker!))).toBeLessThan(
        30,
      );
      for (const monitor of ['ZEGV', 'ROVN']) {
        expect(solved.results[monitor].warnings).toEqual([]);
        expect(
          Math.hypot(
            ...errorMm(solved.solution(monitor, 'corrected'), expectedPosition(monitor)).slice(
              0,
              2,
            ),
          ),
        ).toBeLessThan(8);
      }
    },
  );

  test.each([
    ['ZEGV', [0.19, 0, 0]],
    ['ZEGV', [0, 0, -0.19]],
    ['UBLX', [0, 0.19, 0]],
    ['UBLX', [0, 0, 0.095]],
  ] as [string, Enu][])(
    'the hours around a spell of %s hide no movement of %j m during sleep',
    (id, sizeM) => {
      const network = networks[id];
      const [day] = network.sessions(DAY_S);
      const woken = day.start + 15 * HOUR_S;
      const moved = mover(
        gpsL1(network.data(id, day)),
        expectedPosition(id),
        network.orbits(day),
      )(stepAt(woken - 600, sizeM));
      const sleeper = awake(loseLock(moved, woken, uniform(1)), (time) => time % HOUR_S < 900);
      const some: Network = {
        ...network,
        stations: network.stations.filter((one) => one.role === 'reference' || one.id === id),
        sessions: (lengthS) =>
          network.sessions(lengthS).filter(({ start }) => Math.abs(start - woken) <= 3 * HOUR_S),
        data: (own, span) => (own === id ? sleeper : network.data(own, span)),
      };
      const before = solveSession(network, day).results[id].solutions.findLast(
        ({ mode, position }) => mode !== 'dual' && position,
      )!;
      const fixed = solveSessions(some, HOUR_S).flatMap(({ span, solution }) => {
        const { status, position } = solution(id, before.mode);
        const truth: Ecef =
          span.start >= woken ? fromEnu(sizeM, before.position!) : before.position!;
        return status === 'fixed' ? apartMm(position!, truth) : [];
      });
      expect(fixed.length).toBeGreaterThanOrEqual(4);
      expect(Math.max(...fixed)).toBeLessThan(45);
    },
  );
});

describe('in simulated data', () => {
  test.each([4, 2, 1])(
    'a severe ionosphere with slips moves nothing among %i references',
    (references) => {
      const changes = {
        days: 2,
        seed: 11,
        ionosphere: { level: 'severe' as const },
        faults: { slipsPerDay: 10 },
      };
      expect(
        reportedMovements(simulatedNetwork(ringScenario({ references, monitors: 3 }, changes))),
      ).toEqual([]);
    },
  );

  test('a step while the references are out ends the corrected position, and is named from the direct one', () => {
    const network = simulatedNetwork(
      nanshaScenario({
        ionosphere: { level: 'quiet' },
        stations: { GD07: { steps: [{ day: 0.8, enuMm: [200, 0, 0] }] } },
        outages: ['GD03', 'GD10'].map((station) => ({ station, day: 0.7, hours: 8 })),
      }),
    );
    const { solution } = solveSession(network, network.simulation.span);
    expect(solution('GD07', 'corrected')).toMatchObject({
      status: 'rejected',
      note: expect.stringContaining('no data after that'),
    });
    expect(solution('GD07', 'direct').movements).toMatchObject([{ kind: 'step' }]);
  });

  test('with two references, a step of one is named without blame', () => {
    const network = simulatedNetwork(
      nanshaScenario({ stations: { GD03: { steps: [{ day: 0.4, enuMm: [0, 150, 0] }] } } }),
    );
    const { warnings } = solveSession(network, network.simulation.span, {
      references: ['GD08', 'GD03'],
    });
    expect(warnings.find(({ code }) => code === 'moved-in-session')?.message).toContain(
      'which of the two moved',
    );
  });
});
