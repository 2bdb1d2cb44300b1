import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import {
  type Observations,
  type SamplingGrid,
  samplingGrid,
  TAG_TOLERANCE_S,
} from '@groundshift/observations';

/** Phase errors last minutes, so faster data adds cost and no accuracy. */
const SHORTEST_INTERVAL_S = 10;
/** Each divides a minute, so thinned data still meets the usual grids. */
const THINNED_INTERVALS_S = [10, 12, 15, 20, 30, 60];
const LONGEST_COMMON_INTERVAL_S = 60;
/** With this much on each side, the arcs of a one-hour session are long enough to fix over 200 km. */
const WINDOW_MARGIN_S = 2 * HOUR_S;

/** The span of reference data and orbits that a session needs. */
export function referenceWindow({ start, end }: TimeSpan): TimeSpan {
  const marginS = end - start >= DAY_S ? 0 : WINDOW_MARGIN_S;
  return { start: start - marginS, end: end + marginS };
}

function inWholeSeconds({ intervalS, offsetS }: SamplingGrid): SamplingGrid {
  return { intervalS: Math.max(1, Math.round(intervalS)), offsetS: Math.round(offsetS) };
}

function thinned(grid: SamplingGrid): SamplingGrid {
  const { intervalS, offsetS } = inWholeSeconds(grid);
  if (intervalS >= SHORTEST_INTERVAL_S) return { intervalS, offsetS };
  const longer = THINNED_INTERVALS_S.find((candidate) => candidate % intervalS === 0);
  return { intervalS: longer ?? 2 * intervalS, offsetS };
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** The time between the epochs that two grids share. Infinite if they share none. */
export function commonIntervalS(first: SamplingGrid, second: SamplingGrid): number {
  const [a, b] = [inWholeSeconds(first), inWholeSeconds(second)];
  const divisor = greatestDivisor(a.intervalS, b.intervalS);
  return (a.offsetS - b.offsetS) % divisor === 0 ? (a.intervalS * b.intervalS) / divisor : Infinity;
}

/** The monitors' grids that thinning the references' data would miss, in a fixed order. */
function extraGrids(referenceGrids: SamplingGrid[], monitorGrids: SamplingGrid[]): SamplingGrid[] {
  const kept = referenceGrids
    .filter(({ intervalS }) => intervalS < SHORTEST_INTERVAL_S)
    .map(thinned);
  const missed = monitorGrids
    .filter((grid) =>
      kept.some((reference) => commonIntervalS(reference, grid) > LONGEST_COMMON_INTERVAL_S),
    )
    .map(thinned);
  const distinct = new Map(missed.map((grid) => [`${grid.intervalS} ${grid.offsetS}`, grid]));
  return [...distinct.values()].sort((a, b) => a.intervalS - b.intervalS || a.offsetS - b.offsetS);
}

/** The whole seconds at which a network is solved: its references' epochs, thinned. Ascending. */
export function networkEpochs(
  references: Observations[],
  span: TimeSpan,
  monitorGrids: SamplingGrid[],
): GpsTime[] {
  const grids = references.map(samplingGrid);
  const extra = extraGrids(
    grids.filter((grid) => grid !== undefined),
    monitorGrids,
  );
  const epochs = new Set<GpsTime>();
  for (const [reference, { origin, epochS }] of references.entries()) {
    const own = grids[reference];
    const wanted = own ? [thinned(own), ...extra] : extra;
    for (let index = 0; index < epochS.length; index++) {
      const secondS = Math.round(epochS[index]);
      const time = origin + secondS;
      if (Math.abs(epochS[index] - secondS) > TAG_TOLERANCE_S) continue;
      if (time < span.start || time >= span.end) continue;
      const sparse = epochS[index + 1] - epochS[index - 1] > 2 * SHORTEST_INTERVAL_S - 1;
      if (sparse || wanted.some(({ intervalS, offsetS }) => (time - offsetS) % intervalS === 0)) {
        epochs.add(time);
      }
    }
  }
  return [...epochs].sort((a, b) => a - b);
}

/** `every 15 s at :01`, for messages. */
export function describeGrid(grid: SamplingGrid | undefined): string {
  if (!grid) return 'at a single epoch';
  return `every ${grid.intervalS} s from :${String(grid.offsetS).padStart(2, '0')}`;
}
