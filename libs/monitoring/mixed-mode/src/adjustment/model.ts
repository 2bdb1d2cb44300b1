import type { Arc } from './arcs';
import { type ParameterBlock, precisionOf } from './blocks';
import type { Cell } from './cells';
import { QUANTITIES } from './sights';

/** How a parameter acts: on one of a cell's quantities, or on the phase of an arc. */
export interface Link {
  parameter: number;
  /** The quantity, or the arc. */
  target: number;
  factor: number;
}

/** Some blocks' parameters in one row, and how they act on some data. */
export class Model {
  readonly size: number;
  /** Each block's first parameter. */
  readonly firstOf: number[] = [];
  /** Each cell's, in order of their parameters. */
  readonly cellLinks: Link[][];
  readonly arcLinks: Link[] = [];
  /** The normal equations of the priors. */
  readonly precision: Float64Array;
  readonly right: Float64Array;

  constructor(
    readonly blocks: ParameterBlock[],
    { cells, arcs }: { cells: Cell[]; arcs: { list: Arc[] } },
  ) {
    const size = (this.size = blocks.reduce((sum, { prior }) => sum + prior.mean.length, 0));
    this.precision = new Float64Array(size * size);
    this.right = new Float64Array(size);
    this.cellLinks = cells.map(() => []);
    let first = 0;
    for (const block of blocks) {
      this.firstOf.push(first);
      this.addPrior(block, first);
      cells.forEach(({ middle }, cell) =>
        block.atTime?.(middle, (own, target, factor) =>
          this.cellLinks[cell].push({ parameter: first + own, target, factor }),
        ),
      );
      arcs.list.forEach((arc, target) =>
        block.onArc?.(arc, (own, factor) =>
          this.arcLinks.push({ parameter: first + own, target, factor }),
        ),
      );
      first += block.prior.mean.length;
    }
  }

  /** Each cell's `QUANTITIES`, for some values of the parameters. */
  quantitiesM(parameters: Float64Array): Float64Array {
    const quantitiesM = new Float64Array(this.cellLinks.length * QUANTITIES);
    this.cellLinks.forEach((links, cell) => {
      for (const { parameter, target, factor } of links) {
        quantitiesM[cell * QUANTITIES + target] += factor * parameters[parameter];
      }
    });
    return quantitiesM;
  }

  private addPrior(block: ParameterBlock, first: number): void {
    const { mean } = block.prior;
    const precision = precisionOf(block);
    for (let a = 0; a < mean.length; a++) {
      for (let b = 0; b < mean.length; b++) {
        const value = precision[a * mean.length + b];
        this.precision[(first + a) * this.size + first + b] = value;
        this.right[first + a] += value * mean[b];
      }
    }
  }
}
