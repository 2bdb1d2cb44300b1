import type { Warning } from '@groundshift/diagnostics';
import { LONGEST_GAP_S } from '@groundshift/kernels';
import {
  isFirstBand,
  type Observations,
  type SamplingGrid,
  samplingGrid,
  systemOf,
  TAG_TOLERANCE_S,
} from '@groundshift/observations';
import type { StationData } from '@groundshift/stations';
import { commonIntervalS } from '../sky/epochs';

/** Over a smaller change of range, the code's noise could turn its sign. */
const LEAST_CHANGE_M = 100;
const MOST_VOTES_PER_TRACK = 10;

/** A phase grows with its code. Some converters, and phones, write the Doppler count, which falls. */
function isPhaseReversed({ tracks }: Observations): boolean {
  let balance = 0;
  for (const { satellite, signal, codeM, phaseCycles } of tracks) {
    if (!isFirstBand(systemOf(satellite), signal)) continue;
    for (let row = 1, votes = 0; row < codeM.length && votes < MOST_VOTES_PER_TRACK; row++) {
      const changeM = codeM[row] - codeM[row - 1];
      const sign = Math.sign(changeM * (phaseCycles[row] - phaseCycles[row - 1]));
      if (Math.abs(changeM) < LEAST_CHANGE_M || !sign) continue;
      balance += sign;
      votes++;
    }
  }
  return balance < 0;
}

/** How long after the whole second the tags lie, if none is near enough to one. */
function strayFractionS({ epochS }: Observations): number | undefined {
  const isNear = (tagS: number): boolean => Math.abs(tagS - Math.round(tagS)) <= TAG_TOLERANCE_S;
  return epochS.length === 0 || epochS.some(isNear) ? undefined : epochS[0] - Math.floor(epochS[0]);
}

/** What makes a station's data unusable, whatever the others have. */
export function dataFault({
  id,
  observations,
}: Pick<StationData, 'id' | 'observations'>): Warning | undefined {
  const about = (code: string, cause: string): Warning => ({
    code,
    station: id,
    message: `${id} cannot be used: ${cause}`,
  });
  const fractionS = strayFractionS(observations);
  if (fractionS !== undefined) {
    return about(
      'tags-off-second',
      `it measures ${fractionS.toFixed(2)} s after the whole second, and only epochs within ${TAG_TOLERANCE_S} s of one can be compared; have its receiver or converter align the epochs with GPS time`,
    );
  }
  const { intervalS = 0 } = samplingGrid(observations) ?? {};
  if (intervalS > LONGEST_GAP_S) {
    return about(
      'rate-too-slow',
      `it logs only every ${intervalS} s, and phases cannot be followed over more than ${LONGEST_GAP_S} s; log every 30 s or faster`,
    );
  }
  if (!isPhaseReversed(observations)) return undefined;
  return about(
    'phase-reversed',
    'the sign of its phase is reversed, so that it falls while the code grows; correct its converter',
  );
}

/** Why a monitor got no solution, if that lies in its data or in how its epochs meet the master's. */
export function unsolvedCause(
  monitor: StationData,
  masterGrid?: SamplingGrid,
): Warning | undefined {
  const own = dataFault(monitor);
  const grid = samplingGrid(monitor.observations);
  if (own || !grid || !masterGrid) return own;
  const commonS = commonIntervalS(grid, masterGrid);
  if (commonS <= LONGEST_GAP_S || commonS === Infinity) return undefined;
  const message = `${monitor.id} logs every ${grid.intervalS} s and the master every ${masterGrid.intervalS} s, so they share an epoch only every ${commonS} s; give both the same rate`;
  return { code: 'rate-too-slow', station: monitor.id, message };
}
