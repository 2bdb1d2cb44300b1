import { HOUR_S, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import { sum } from 'd3-array';
import { samplingGrid } from '../sampling-grid';
import type { ObservationQuality } from './observation-quality';

/** A step this many intervals long has an epoch missing. */
const GAP_INTERVALS = 1.5;
const LISTED_GAPS = 5;

type Coverage = Pick<
  ObservationQuality,
  'first' | 'last' | 'epochs' | 'grid' | 'completeness' | 'gaps'
>;

/** The epochs seen so far, in whatever order. */
export class EpochRegister {
  private readonly times: GpsTime[] = [];
  /** By hour, so that the members are small integers. */
  private readonly milliseconds = new Map<number, Set<number>>();

  /** False for an epoch that was seen before. */
  add(time: GpsTime): boolean {
    const hour = Math.floor(time / HOUR_S);
    let seen = this.milliseconds.get(hour);
    if (!seen) this.milliseconds.set(hour, (seen = new Set()));
    const { size } = seen;
    if (seen.add(((time - hour * HOUR_S) * 1000 + 0.5) | 0).size === size) return false;
    this.times.push(time);
    return true;
  }

  /** Undefined without any epoch. */
  coverage(): Coverage | undefined {
    const times = new Float64Array(this.times).sort();
    if (times.length === 0) return undefined;
    const [first, last] = [times[0], times[times.length - 1]];
    const grid = samplingGrid({ origin: 0, epochS: times, tracks: [] });
    const intervalS = grid?.intervalS ?? Infinity;
    const gaps: TimeSpan[] = [];
    for (let at = 1; at < times.length; at++) {
      if (times[at] - times[at - 1] > GAP_INTERVALS * intervalS)
        gaps.push({ start: times[at - 1] + intervalS, end: times[at] });
    }
    const lengthS = ({ start, end }: TimeSpan): number => end - start;
    const missingS = sum(gaps, lengthS);
    const longest = gaps.toSorted((a, b) => lengthS(b) - lengthS(a)).slice(0, LISTED_GAPS);
    return {
      first,
      last,
      epochs: times.length,
      grid,
      completeness: 1 - missingS / (last - first + intervalS),
      gaps: { count: gaps.length, missingS, longest },
    };
  }
}
