import { describe, expect, it } from 'vitest';
import {
  distanceM,
  type Ecef,
  HOUR_S,
  localFrame,
  solidTideM,
  tideRaisers,
} from '@groundshift/geodesy';
import { OrbitSource } from '@groundshift/orbits';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { solidEarthTideM } from '../../libs/monitoring/simulation/src/site/solid-earth-tide';

describe("the simulator's models beside the solver's", () => {
  /** Of every satellite's broadcast orbit, every quarter of an hour. */
  function broadcastErrorsM(broadcastErrorM: number, systems = ['G', 'E', 'C', 'J']) {
    // A Saturday, so that the last ephemerides fall in the next week.
    const scenario = nanshaScenario({
      start: '2024-03-02',
      systems,
      broadcastErrorM,
    });
    const simulation = new Simulation(scenario);
    const broadcast = new OrbitSource(simulation.broadcastOrbits(simulation.span));
    return simulation
      .preciseOrbits(simulation.span, 0)
      .precise.flatMap(({ satellite, time, positionM }) =>
        Array.from(time, (moment, row) => {
          const { x, y, z } = broadcast.trajectory(satellite, moment)!(moment, 0);
          return Math.hypot(
            x - positionM[3 * row],
            y - positionM[3 * row + 1],
            z - positionM[3 * row + 2],
          );
        }),
      );
  }

  it('broadcasts elements that give the true orbits to a millimetre', () => {
    expect(Math.max(...broadcastErrorsM(0))).toBeLessThan(0.001);
  });

  it("and GLONASS states that the solver's integration keeps within decimetres", () => {
    expect(Math.max(...broadcastErrorsM(0, ['R']))).toBeLessThan(0.2);
  });

  it('spoils them by the RMS asked for', () => {
    const errorsM = broadcastErrorsM(2);
    expect(Math.hypot(...errorsM) / Math.sqrt(errorsM.length)).toBeCloseTo(2, 0);
  });

  it('raises the same tide of some decimetres', () => {
    const { stations, span } = new Simulation(nanshaScenario());
    const marker = stations[0].position!;
    const times = Array.from({ length: 120 }, (_, step) => span.start + 7 * step * HOUR_S);
    const tidesM = times.map((time): Ecef => solidEarthTideM(marker, time));
    const differencesM = times.map((time, step) =>
      distanceM(tidesM[step], solidTideM(localFrame(marker).up, tideRaisers(time))),
    );
    expect(Math.max(...tidesM.map((tideM) => Math.hypot(...tideM)))).toBeGreaterThan(0.2);
    expect(Math.max(...differencesM)).toBeLessThan(0.01);
  });
});
