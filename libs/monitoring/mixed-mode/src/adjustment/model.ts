import { QUANTITIES } from '@groundshift/kernels';
import type { Arc } from './arcs';
import { type ParameterBlock, precisionOf } from './blocks';
import type { Cell } from './cells';

/** How parameters act: each link ties one to a cell's quantity, or to the phase of an arc. */
interface Links {
  parameters: Int32Array;
  /** The quantity, or the arc. */
  targets: Int32Array;
  factors: Float64Array;
}

class LinkList {
  readonly parameters: number[] = [];
  readonly targets: number[] = [];
  readonly factors: number[] = [];

  add(parameter: number, target: number, factor: number): void {
    this.parameters.push(parameter);
    this.targets.push(target);
    this.factors.push(factor);
  }

  finish(): Links {
    return {
      parameters: new Int32Array(this.parameters),
      targets: new Int32Array(this.targets),
      factors: new Float64Array(this.factors),
    };
  }
}

/** Some blocks' parameters in one row, and how they act on some data. */
export class Model {
  readonly size: number;
  /** Each block's first parameter. */
  readonly firstOf: number[] = [];
  /** Cell after cell, each in order of its parameters. */
  readonly cellLinks: Links;
  /** Each cell's first link, and then their number. */
  readonly firstLinks: Int32Array;
  readonly arcLinks: Links;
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
    const [arcLinks, cellLinks] = [new LinkList(), new LinkList()];
    let first = 0;
    for (const block of blocks) {
      this.firstOf.push(first);
      this.addPrior(block, first);
      if (block.onArc) {
        arcs.list.forEach((arc, target) =>
          block.onArc?.(arc, (own, factor) => arcLinks.add(first + own, target, factor)),
        );
      }
      first += block.prior.mean.length;
    }
    let block = 0;
    const link = (own: number, target: number, factor: number): void =>
      cellLinks.add(this.firstOf[block] + own, target, factor);
    this.firstLinks = new Int32Array(cells.length + 1);
    for (let cell = 0; cell < cells.length; cell++) {
      for (block = 0; block < blocks.length; block++)
        blocks[block].atTime?.(cells[cell].middle, link);
      this.firstLinks[cell + 1] = cellLinks.targets.length;
    }
    this.arcLinks = arcLinks.finish();
    this.cellLinks = cellLinks.finish();
  }

  /** Each cell's `QUANTITIES`, for some values of the parameters. */
  quantitiesM(values: Float64Array): Float64Array {
    const { firstLinks } = this;
    const { parameters, targets, factors } = this.cellLinks;
    const quantitiesM = new Float64Array((firstLinks.length - 1) * QUANTITIES);
    for (let cell = 0; cell + 1 < firstLinks.length; cell++) {
      for (let link = firstLinks[cell]; link < firstLinks[cell + 1]; link++) {
        quantitiesM[cell * QUANTITIES + targets[link]] += factors[link] * values[parameters[link]];
      }
    }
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
