import { deviation, mean, range } from 'd3-array';
import { DAY_S, type Ecef } from '@groundshift/geodesy';
import { solveMonitor } from '@groundshift/mixed-mode';
import { isFirstBand, systemOf } from '@groundshift/observations';
import type { EpochPositions, SolverSettings } from '@groundshift/solutions';
import { errorMm, expectedPosition, type Network, solveSession } from './network.fixture';

export const positionAt = ({ positionsM }: EpochPositions, epoch: number) =>
  [...positionsM.subarray(3 * epoch, 3 * epoch + 3)] as unknown as Ecef;

/** A real monitor's first band, epoch by epoch over its whole span. Scatter and sigma are those of the fixed epochs. */
export function epochFigures(network: Network, id: string, changes: Partial<SolverSettings> = {}) {
  const [day] = network.sessions(DAY_S);
  const references = network.stations.filter(({ role }) => role === 'reference');
  const { session } = solveSession({ ...network, stations: references }, day, changes);
  const { observations, ...station } = network.data(id, day);
  const tracks = observations.tracks.filter(({ satellite, signal }) =>
    isFirstBand(systemOf(satellite), signal),
  );
  const epochs = solveMonitor(
    session,
    { ...station, observations: { ...observations, tracks } },
    { epochs: true },
  ).epochs!;
  const truth = expectedPosition(id);
  const fixed = range(epochs.times.length).filter((epoch) => epochs.fixed[epoch]);
  const errorsMm = fixed.map((epoch) => errorMm({ position: positionAt(epochs, epoch) }, truth));
  const shared = session.sky.epochs.filter(
    (time) => time >= epochs.times[0] && time <= epochs.times.at(-1)!,
  );
  return {
    mode: epochs.mode,
    fixedShare: fixed.length / Math.min(shared.length, observations.epochS.length),
    scatterMm: [0, 1, 2].map((axis) => deviation(errorsMm, (error) => error[axis])!),
    sigmaMm: [0, 1, 2].map(
      (axis) => 1000 * Math.sqrt(mean(fixed, (epoch) => epochs.sigmasM[3 * epoch + axis] ** 2)!),
    ),
  };
}
