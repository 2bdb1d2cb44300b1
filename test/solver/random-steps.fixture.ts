import { DAY_S, type Enu, fromEnu, toEnu } from '@groundshift/geodesy';
import { solveMonitor } from '@groundshift/mixed-mode';
import { movementsOf } from '@groundshift/solutions';
import { awake, gpsL1, loseLock, mover, stepAt, uniform } from './moved-antenna.fixture';
import { expectedPosition, type Network, solveSession } from './network.fixture';

/** What else happens in the moment of the step. */
export const MISHAPS = ['none', 'none', 'some slips', 'loss of lock', 'gap'] as const;

/** Puts steps at random times and in random directions into a real monitor's L1, one at a time. */
export function randomSteps(network: Network, id: string, sizesMm: number[], seed: number) {
  const [day] = network.sessions(DAY_S);
  const references = network.stations.filter(({ role }) => role === 'reference');
  const { session } = solveSession({ ...network, stations: references }, day);
  const station = gpsL1(network.data(id, day));
  const still = solveMonitor(session, station).solutions;
  const move = mover(station, expectedPosition(id), network.orbits(day));
  const all = Array.from(station.observations.epochS, (tagS) =>
    Math.round(station.observations.origin + tagS),
  );
  const random = uniform(seed);
  return sizesMm.map((sizeMm, trial) => {
    const mishap = MISHAPS[trial % MISHAPS.length];
    const start = all[1 + Math.floor(random() * (all.length - 1))];
    const [sine, azimuth] = [2 * random() - 1, 2 * Math.PI * random()];
    const level = Math.sqrt(1 - sine ** 2);
    const sizeM = [level * Math.sin(azimuth), level * Math.cos(azimuth), sine].map(
      (one) => (one * sizeMm) / 1000,
    ) as unknown as Enu;
    const gapS = mishap === 'gap' ? 180 + 1620 * random() : 0;
    const isAwake = (time: number) => time >= start || time < start - gapS;
    let moved = awake(move(stepAt(start, sizeM)), isAwake);
    if (mishap === 'some slips')
      moved = loseLock(moved, start, random, { isFlagged: false, share: 0.25 });
    else if (mishap !== 'none') moved = loseLock(moved, start, random);

    const { solutions } = solveMonitor(session, moved);
    const times = all.filter(isAwake);
    const shareAfter = times.filter((time) => time >= start).length / times.length;
    // Each mode has a bias of its own, so it is judged against its own solution of the still day.
    const sigmasOff = solutions.flatMap(({ mode, status, position, sigmaM }) => {
      if (status !== 'fixed') return [];
      const before = still.find((one) => one.mode === mode)!.position!;
      const offAt = (share: number) => {
        const errorM = toEnu(
          position!,
          fromEnu(sizeM.map((one) => share * one) as unknown as Enu, before),
        );
        return Math.max(...errorM.map((one, axis) => Math.abs(one) / sigmaM![axis]));
      };
      return Math.min(offAt(1), offAt(shareAfter));
    });
    const movements = movementsOf(solutions);
    const named = movements.find(
      ({ kind, time }) => kind === 'step' && Math.abs(time - start) <= 120,
    );
    return {
      sizeMm,
      sizeM,
      mishap,
      start,
      shareAfter,
      solutions,
      movements,
      named,
      sigmasOff: Math.max(0, ...sigmasOff),
    };
  });
}
