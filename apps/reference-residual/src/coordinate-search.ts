import type { Warning } from '@groundshift/diagnostics';
import { type Ecef, type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { CoordinateEstimate, NetworkStation } from '@groundshift/store';
import type { Estimation } from './reference-residual.worker';

/** A fixed solution from this much data is as good as one day can give. */
const AMPLE_DATA_S = 12 * HOUR_S;
/** Failing that, the best of the first days is held. */
const MOST_DAYS_COMPARED = 7;
/** A reference that gives nothing in a month of data is not tried on all of its history. */
const MOST_DAYS_TRIED = 31;

function isBetter(candidate: CoordinateEstimate, best?: CoordinateEstimate): boolean {
  if (!best) return true;
  if (candidate.status !== best.status) return candidate.status === 'fixed';
  return Math.hypot(...candidate.sigmaM) < Math.hypot(...best.sigmaM);
}

/**
 * Chooses each blank reference's coordinates from its earliest good day. Days are offered in order,
 * so the choice depends on the data alone and not on when that arrived.
 */
export class CoordinateSearch {
  private readonly best = new Map<number, CoordinateEstimate>();
  private readonly daysTried = new Map<number, number>();
  private readonly dayWarnings = new Map<GpsTime, Warning[]>();

  constructor(private readonly references: NetworkStation[]) {}

  /** The blank references that another day could still improve. */
  get undecided(): NetworkStation[] {
    return this.references.filter(
      (station) => !this.markerOf(station) && this.triesOf(station) < MOST_DAYS_TRIED,
    );
  }

  /** Those of the days that the estimates come from; without any, of the first that was tried. */
  get warnings(): Warning[] {
    const days = new Set([...this.best.values()].map(({ day }) => day));
    const used = days.size > 0 ? [...days] : [...this.dayWarnings.keys()].slice(0, 1);
    return used.flatMap((day) => this.dayWarnings.get(day) ?? []);
  }

  estimateOf({ id }: NetworkStation): CoordinateEstimate | undefined {
    return this.best.get(id);
  }

  /** What the next day's estimation may hold. */
  markerOf({ id, position }: NetworkStation): Ecef | undefined {
    const estimate = this.best.get(id);
    return position ?? (estimate?.heldAfter === undefined ? undefined : estimate.position);
  }

  /** `observedS`: how much data each reference has on that day, by id. */
  offer(day: GpsTime, { estimates, warnings }: Estimation, observedS: Map<number, number>): void {
    this.dayWarnings.set(day, warnings);
    const localFrame = this.references.every(({ position }) => !position);
    // Each day would find another code position, so a local frame keeps the first.
    let needsDatum = !this.references.some((station) => this.markerOf(station));
    for (const station of this.undecided.filter(({ id }) => observedS.get(id))) {
      this.daysTried.set(station.id, this.triesOf(station) + 1);
      if (!Object.hasOwn(estimates, station.name)) continue;
      const candidate = { ...estimates[station.name], localFrame, day };
      const earlier = this.best.get(station.id);
      const chosen = earlier && !isBetter(candidate, earlier) ? earlier : candidate;
      const isAmple =
        candidate.status === 'fixed' && (observedS.get(station.id) ?? 0) >= AMPLE_DATA_S;
      const isHeld = needsDatum || isAmple || this.triesOf(station) >= MOST_DAYS_COMPARED;
      this.best.set(station.id, isHeld ? { ...chosen, heldAfter: day } : chosen);
      needsDatum = false;
    }
  }

  private triesOf({ id }: NetworkStation): number {
    return this.daysTried.get(id) ?? 0;
  }
}
