import { bisectLeft } from 'd3-array';
import type { Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Differences } from '../adjustment/equations';
import { phaseChangeM } from '../adjustment/sights';
import { NO_SHIFT } from './motion';

/** A step, as the changes of phase over one epoch show it. */
export interface SharpStep {
  time: GpsTime;
  size: Gaussian;
  /** Twice the logarithm of the ratio of its likelihood to that of a still antenna. */
  evidence: number;
}

type Changes = ReturnType<typeof kernels.phaseChanges>;

/** The change of each residual's level at each epoch, in which a step shows most sharply. */
export class PhaseChanges {
  readonly roughness: Changes['roughness'];
  private readonly changes: Changes;

  /** `seams` marks the rows whose phase is made otherwise than that of the row before. */
  constructor(
    private readonly differences: Differences,
    private readonly residualsM: Float64Array,
    private readonly seams?: Uint8Array,
  ) {
    const { arcs, weights } = differences;
    this.changes = kernels.phaseChanges(
      arcs.ofRow,
      arcs.list.length,
      weights,
      residualsM,
      seams ?? null,
    );
    this.roughness = this.changes.roughness;
  }

  /** The epochs at which a step has at least this much evidence. */
  find(leastEvidence: number): SharpStep[] {
    return kernels.findSharpSteps(this.differences.sights, this.changes, leastEvidence);
  }

  /** The step at an epoch, of which `removedM` is already out of the residuals. Undefined at a break. */
  at(time: GpsTime, removedM: Enu = NO_SHIFT): SharpStep | undefined {
    const { sights } = this.differences;
    const epoch = bisectLeft(sights.rows.epochs, time);
    return kernels.sharpStepAt(sights, this.changes, epoch, removedM) ?? undefined;
  }

  /** The same with any jump at some epochs taken out, so that it does not echo in the epochs around. */
  smoothedAt(times: GpsTime[]): PhaseChanges {
    const { rows, partials } = this.differences.sights;
    const jumps = times.flatMap((time) => this.at(time) ?? []);
    if (jumps.length === 0) return this;
    const residualsM = this.residualsM.slice();
    for (const { time, size } of jumps) {
      for (let row = rows.epochStart[bisectLeft(rows.epochs, time)]; row < rows.rowCount; row++) {
        residualsM[row] -= phaseChangeM(partials, row, size.mean);
      }
    }
    return new PhaseChanges(this.differences, residualsM, this.seams);
  }
}
