import { Cholesky, type Gaussian, Skyline } from '@groundshift/estimation';
import type { Equations } from './equations';
import type { Model } from './model';
import { QUANTITIES } from './sights';

/** Keeps an arc that has lost its rows, or its link to the datum, from making the system singular. */
const AMBIGUITY_PRIOR_M = 100;

/** The solution of some normal equations. Its unknowns are the float ambiguities, then the parameters. */
export class Solved {
  /** The place of the first parameter among the unknowns. */
  readonly firstParameter: number;
  readonly parameters: Float64Array;

  constructor(
    readonly factor: Cholesky,
    readonly unknowns: Float64Array,
    /** Each arc's place among the unknowns, or -1 if it is held. */
    readonly placeOf: Int32Array,
    /** Each arc's ambiguity, held or not, less its offset in the differences. */
    readonly ambiguitiesM: Float64Array,
  ) {
    this.firstParameter = placeOf.reduce((count, place) => Math.max(count, place + 1), 0);
    this.parameters = unknowns.subarray(this.firstParameter);
  }

  /** Of some parameters. */
  marginal(parameters: number[]): Gaussian {
    return {
      mean: Float64Array.from(parameters, (parameter) => this.parameters[parameter]),
      covariance: this.factor.inverse(parameters.map((one) => this.firstParameter + one)),
    };
  }
}

/** The normal equations of a model's parameters and the arcs' ambiguities, for data of unit variance. */
export class Normals {
  /** The parameters' lower triangle. */
  private readonly matrix: Float64Array;
  private readonly right: Float64Array;
  /** At `parameter · arcs + arc`. */
  private readonly cross: Float64Array;

  constructor(
    readonly equations: Equations,
    readonly model: Model,
  ) {
    const { size } = model;
    this.matrix = new Float64Array(size * size);
    this.right = new Float64Array(size);
    this.cross = new Float64Array(size * equations.arcRight.length);
    this.addCells();
    this.addArcLinks();
  }

  /**
   * `heldM` is each arc's ambiguity less its offset in the differences, or NaN to estimate it.
   * Undefined when the equations are singular.
   */
  solve(varianceM2: number, heldM: Float64Array): Solved | undefined {
    const { arcMatrix, arcRight } = this.equations;
    const { size, precision } = this.model;
    const { cross } = this;
    const arcCount = heldM.length;
    const placeOf = new Int32Array(arcCount);
    const firstPlaces: number[] = [];
    const freeBefore = new Int32Array(arcCount);
    for (let arc = 0; arc < arcCount; arc++) {
      freeBefore[arc] = firstPlaces.length;
      const isFree = Number.isNaN(heldM[arc]);
      placeOf[arc] = isFree ? firstPlaces.push(freeBefore[arcMatrix.first[arc]]) - 1 : -1;
    }
    const free = firstPlaces.length;
    const first = new Int32Array(free + size);
    first.set(firstPlaces);
    const system = new Skyline(first);
    const { values, rowAt } = system;
    const right = new Float64Array(free + size);
    const scale = 1 / varianceM2;

    for (let arc = 0; arc < arcCount; arc++) {
      const place = placeOf[arc];
      if (place >= 0) right[place] += scale * arcRight[arc];
      for (let other = arcMatrix.first[arc]; other <= arc; other++) {
        const value = scale * arcMatrix.values[arcMatrix.rowAt[arc] + other];
        if (place >= 0 && placeOf[other] >= 0) values[rowAt[place] + placeOf[other]] = value;
        else if (place >= 0) right[place] -= value * heldM[other];
        else if (placeOf[other] >= 0) right[placeOf[other]] -= value * heldM[arc];
      }
      if (place >= 0) values[rowAt[place] + place] += AMBIGUITY_PRIOR_M ** -2;
    }
    for (let a = 0; a < size; a++) {
      const own = rowAt[free + a];
      let sum = this.right[a];
      for (let arc = 0; arc < arcCount; arc++) {
        const value = cross[a * arcCount + arc];
        if (placeOf[arc] < 0) sum -= value * heldM[arc];
        else values[own + placeOf[arc]] = scale * value;
      }
      right[free + a] = scale * sum + this.model.right[a];
      for (let b = 0; b <= a; b++) {
        values[own + free + b] = scale * this.matrix[a * size + b] + precision[a * size + b];
      }
    }
    const factor = Cholesky.inPlace(system);
    if (!factor) return undefined;
    const unknowns = factor.solve(right);
    const ambiguitiesM = heldM.map((held, arc) =>
      placeOf[arc] < 0 ? held : unknowns[placeOf[arc]],
    );
    return new Solved(factor, unknowns, placeOf, ambiguitiesM);
  }

  /** All that is constant over each arc: its ambiguity, and the parameters that act on it. */
  arcLevelsM({ ambiguitiesM, parameters }: Solved): Float64Array {
    const levelsM = ambiguitiesM.slice();
    for (const { parameter, target, factor } of this.model.arcLinks) {
      levelsM[target] += factor * parameters[parameter];
    }
    return levelsM;
  }

  residualsM(solved: Solved): Float64Array {
    return this.equations.residualsM(
      this.model.quantitiesM(solved.parameters),
      this.arcLevelsM(solved),
    );
  }

  private addCells(): void {
    const { cellMatrix, cellRight, cross, crossAt, firstCell, endCell } = this.equations;
    const { cellLinks, size } = this.model;
    for (let cell = 0; cell < cellLinks.length; cell++) {
      const links = cellLinks[cell];
      for (let a = 0; a < links.length; a++) {
        const { parameter, target, factor } = links[a];
        const at = (cell * QUANTITIES + target) * QUANTITIES;
        this.right[parameter] += factor * cellRight[cell * QUANTITIES + target];
        for (let b = 0; b <= a; b++) {
          this.matrix[parameter * size + links[b].parameter] +=
            factor * links[b].factor * cellMatrix[at + links[b].target];
        }
      }
    }
    const arcCount = crossAt.length;
    for (let arc = 0; arc < arcCount; arc++) {
      for (let cell = firstCell[arc]; cell < endCell[arc]; cell++) {
        const links = cellLinks[cell];
        const at = crossAt[arc] + cell * QUANTITIES;
        for (let a = 0; a < links.length; a++) {
          const { parameter, target, factor } = links[a];
          this.cross[parameter * arcCount + arc] += factor * cross[at + target];
        }
      }
    }
  }

  /** A parameter that is constant over arcs has the equations of a sum of their ambiguities. */
  private addArcLinks(): void {
    const { arcMatrix, arcRight } = this.equations;
    const { arcLinks, size } = this.model;
    const arcCount = arcRight.length;
    for (const parameter of new Set(arcLinks.map((link) => link.parameter))) {
      const factors = new Float64Array(arcCount);
      for (const link of arcLinks)
        if (link.parameter === parameter) factors[link.target] = link.factor;
      const own = this.cross.subarray(parameter * arcCount, (parameter + 1) * arcCount);
      for (let arc = 0; arc < arcCount; arc++) {
        this.right[parameter] += factors[arc] * arcRight[arc];
        for (let other = arcMatrix.first[arc]; other <= arc; other++) {
          const value = arcMatrix.values[arcMatrix.rowAt[arc] + other];
          own[arc] += value * factors[other];
          if (other < arc) own[other] += value * factors[arc];
        }
      }
      for (let other = 0; other < size; other++) {
        const at = Math.max(parameter, other) * size + Math.min(parameter, other);
        this.matrix[at] = factors.reduce(
          (sum, factor, arc) => sum + factor * this.cross[other * arcCount + arc],
          0,
        );
      }
    }
  }
}
