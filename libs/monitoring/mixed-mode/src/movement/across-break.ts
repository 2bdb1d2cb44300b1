import type { GpsTime } from '@groundshift/geodesy';
import { bisectLeft, group, min, sum } from 'd3-array';
import { WILD_COST } from '@groundshift/kernels';
import { phaseChangeM } from '../adjustment/sights';
import type { Attempt } from '../baseline/attempt';
import { isSecondBand } from '../sky/channels';
import { channelOfRow } from '../sky/rows';

/** Over a longer break, a phase's errors have changed as much as they ever do. */
const LONGEST_BREAK_S = 300;
/** Just after a receiver has found the satellites again, its phases are rougher. */
const RESTART_VARIANCE_RATIO = 2;

/**
 * How strongly the phases on both sides of a short break deny that the antenna stood still, as a χ²
 * less its expected value. A loss of lock changes each phase by whole or half cycles, and a step by any
 * fraction. This cannot give the step's size. Undefined where it cannot be told.
 */
export function denialOfStillness(
  { baseline, arcs, best, changes }: Attempt,
  time: GpsTime,
): number | undefined {
  const { sights, slipTests, weights } = baseline;
  const { wavelengthsM } = slipTests[0];
  const { rows, partials } = sights;
  const earlier = arcs.epochs.findLast((one) => one < time) ?? -Infinity;
  if (!wavelengthsM || time - earlier > LONGEST_BREAK_S) return undefined;
  const [before, after] = [earlier, time].map((one) => bisectLeft(rows.epochs, one));
  const { walkM2, whiteM2 } = changes().roughness;
  const varianceM2 =
    RESTART_VARIANCE_RATIO * (2 * whiteM2 + (walkM2 * (time - earlier)) / arcs.intervalS);
  const stillM = (row: number): number =>
    baseline.valuesM[row] - phaseChangeM(partials, row, best.solved.parameters);
  const pairs = rows.slots.flatMap((_, slot) => {
    const [from, to] = [before, after].map(
      (epoch) => rows.rowAt[slot * rows.epochs.length + epoch],
    );
    if (!(arcs.ofRow[from] >= 0 && arcs.ofRow[to] >= 0) || isSecondBand(channelOfRow(rows, to)))
      return [];
    const weight = Math.min(weights[from], weights[to]) / varianceM2;
    return {
      channel: channelOfRow(rows, to),
      changeM: stillM(to) - stillM(from),
      stepM: wavelengthsM[slot] / 2,
      weight,
    };
  });
  const sameWavelength = [...group(pairs, ({ channel, stepM }) => `${channel} ${stepM}`).values()];
  return sum(sameWavelength, (own) => {
    const costAt = ({ changeM: clockM }: (typeof own)[number]): number =>
      sum(own, ({ changeM, stepM, weight }) => {
        const misfitM = changeM - clockM - stepM * Math.round((changeM - clockM) / stepM);
        return Math.min(WILD_COST, weight * misfitM ** 2);
      });
    return (min(own, costAt) ?? 0) - (own.length - 1);
  });
}
