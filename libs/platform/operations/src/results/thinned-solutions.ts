import { greatest, groups, least } from 'd3-array';
import type { ReportStation } from '@groundshift/report';
import type { StoredSolution } from '@groundshift/store';
import { COMPONENTS } from '@groundshift/time-series';

/** So many evenly spaced solutions stay for each set of extremes. */
const SAMPLES_PER_BIN = 12;

function extremesOf(bin: StoredSolution[]): (StoredSolution | undefined)[] {
  return COMPONENTS.flatMap((c) =>
    [least, greatest].map((pick) => pick(bin, ({ offsetMm }) => offsetMm?.[c])),
  );
}

/** Gathers a series part by part, and keeps of a long one what its plot needs: an even sample, the extremes and the end. */
export class ThinnedSolutions {
  private kept: StoredSolution[] = [];
  private readonly tally: NonNullable<ReportStation['tally']> = { sessions: 0, modes: {} };
  private spacingS = 0;

  constructor(private readonly most: number) {}

  /** Ascending, and after all the earlier parts. */
  add(part: StoredSolution[]): void {
    this.tally.sessions += new Set(part.map(({ start }) => start)).size;
    for (const { mode, status } of part) {
      const own = (this.tally.modes[mode] ??= { solutions: 0, fixed: 0 });
      own.solutions++;
      own.fixed += Number(status === 'fixed');
    }
    this.kept = this.kept.concat(part);
    if (this.spacingS > 0) this.thin();
    while (this.kept.length > this.most) {
      this.spacingS = 2 * this.spacingS || 2 * (this.kept[0].end - this.kept[0].start);
      this.thin();
    }
  }

  get result(): Pick<ReportStation, 'solutions' | 'tally'> {
    return { solutions: this.kept, tally: this.spacingS > 0 ? this.tally : undefined };
  }

  private thin(): void {
    const { kept, spacingS } = this;
    const binsOf = (lengthS: number): StoredSolution[][] =>
      groups(kept, ({ mode, start }) => `${mode} ${Math.floor(start / lengthS)}`).map(
        ([, bin]) => bin,
      );
    const chosen = new Set([
      ...binsOf(spacingS).map(([first]) => first),
      ...binsOf(SAMPLES_PER_BIN * spacingS).flatMap(extremesOf),
    ]);
    const lastStarts = [kept.at(-1), kept.findLast(({ position }) => position)].map(
      (one) => one?.start,
    );
    this.kept = kept.filter((one) => chosen.has(one) || lastStarts.includes(one.start));
  }
}
