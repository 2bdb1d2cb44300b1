import { Cholesky, type Gaussian } from '@groundshift/estimation';
import { kernels } from '@groundshift/kernels';
import type { Equations } from './equations';
import type { Model } from './model';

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
    this.firstParameter = (placeOf.findLast((place) => place >= 0) ?? -1) + 1;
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
  private readonly ofParameters: ReturnType<typeof kernels.projectEquations>;

  constructor(
    readonly equations: Equations,
    readonly model: Model,
  ) {
    this.ofParameters = kernels.projectEquations(equations, model);
  }

  /**
   * `heldM` is each arc's ambiguity less its offset in the differences, or NaN to estimate it.
   * Undefined when the equations are singular.
   */
  solve(varianceM2: number, heldM: Float64Array): Solved | undefined {
    const solved = kernels.solveNormals(
      this.equations,
      this.ofParameters,
      this.model,
      varianceM2,
      heldM,
    );
    if (!solved) return undefined;
    return new Solved(
      new Cholesky(solved.lower),
      solved.unknowns,
      solved.placeOf,
      solved.ambiguitiesM,
    );
  }

  /** All that is constant over each arc: its ambiguity, and the parameters that act on it. */
  arcLevelsM({ ambiguitiesM, parameters }: Solved): Float64Array {
    const levelsM = ambiguitiesM.slice();
    const links = this.model.arcLinks;
    links.targets.forEach(
      (arc, link) => (levelsM[arc] += links.factors[link] * parameters[links.parameters[link]]),
    );
    return levelsM;
  }

  residualsM(solved: Solved): Float64Array {
    return this.equations.residualsM(
      this.model.quantitiesM(solved.parameters),
      this.arcLevelsM(solved),
    );
  }
}
