import { QUANTITIES } from '../../src/constants';
import {
  emptySkyline,
  factoriseInPlace,
  returned,
  ReturnedSkyline,
  Skyline,
  solveInPlace,
} from '../algebra/cholesky';
import { dot, Doubles, doubles, float64s, int32s, Ints, ints } from '../arrays';
import { Equations } from './equations';

/** Keeps an arc that has lost its rows, or its link to the datum, from making the system singular. */
const AMBIGUITY_PRIOR_M: f64 = 100;

export class Links {
  parameters!: Ints;
  targets!: Ints;
  factors!: Doubles;
}

export class Model {
  size: i32 = 0;
  cellLinks!: Links;
  firstLinks!: Ints;
  arcLinks!: Links;
}

function addCells(
  equations: Equations,
  model: Model,
  matrix: Doubles,
  right: Doubles,
  byArc: Doubles,
): void {
  const cellMatrix = equations.cellMatrix;
  const cross = equations.cross;
  const firstLinks = model.firstLinks;
  const parameters = model.cellLinks.parameters;
  const targets = model.cellLinks.targets;
  const factors = model.cellLinks.factors;
  for (let cell = 0; cell + 1 < firstLinks.length; cell++) {
    for (let a = firstLinks[cell]; a < firstLinks[cell + 1]; a++) {
      const line = cell * QUANTITIES + targets[a];
      const own = parameters[a] * model.size;
      const factor = factors[a];
      right[parameters[a]] += factor * equations.cellRight[line];
      for (let b = firstLinks[cell]; b <= a; b++) {
        matrix[own + parameters[b]] +=
          factor * factors[b] * cellMatrix[line * QUANTITIES + targets[b]];
      }
    }
  }
  const arcCount = equations.crossAt.length;
  for (let arc = 0; arc < arcCount; arc++) {
    for (let cell = equations.firstCell[arc]; cell < equations.endCell[arc]; cell++) {
      const at = equations.crossAt[arc] + cell * QUANTITIES;
      for (let a = firstLinks[cell], end = firstLinks[cell + 1]; a < end; a++) {
        byArc[parameters[a] * arcCount + arc] += factors[a] * cross[at + targets[a]];
      }
    }
  }
}

/** A parameter that is constant over arcs has the equations of a sum of their ambiguities. */
function addArcParameter(
  equations: Equations,
  model: Model,
  parameter: i32,
  matrix: Doubles,
  right: Doubles,
  byArc: Doubles,
): void {
  const links = model.arcLinks;
  if (!links.parameters.includes(parameter)) return;
  const arcMatrix = equations.arcMatrix;
  const arcCount = equations.arcRight.length;
  const factors = doubles(arcCount);
  for (let link = 0; link < links.targets.length; link++) {
    if (links.parameters[link] === parameter) factors[links.targets[link]] = links.factors[link];
  }
  const own = parameter * arcCount;
  for (let arc = 0; arc < arcCount; arc++) {
    right[parameter] += factors[arc] * equations.arcRight[arc];
    for (let other = arcMatrix.first[arc]; other <= arc; other++) {
      const value = arcMatrix.values[arcMatrix.rowAt[arc] + other];
      byArc[own + arc] += value * factors[other];
      if (other < arc) byArc[own + other] += value * factors[arc];
    }
  }
  for (let other = 0; other < model.size; other++) {
    const at = max(parameter, other) * model.size + min(parameter, other);
    matrix[at] = dot(factors, 0, byArc, other * arcCount, arcCount);
  }
}

class Projection {
  /** The parameters' lower triangle. */
  matrix!: Float64Array;
  right!: Float64Array;
  /** At `parameter · arcs + arc`. */
  cross!: Float64Array;
}

/** Turns the equations of the cells' quantities into those of a model's parameters. */
export function projectEquations(equations: Equations, model: Model): Projection {
  const matrix = doubles(model.size * model.size);
  const right = doubles(model.size);
  const byArc = doubles(model.size * equations.arcRight.length);
  addCells(equations, model, matrix, right, byArc);
  for (let parameter = 0; parameter < model.size; parameter++) {
    addArcParameter(equations, model, parameter, matrix, right, byArc);
  }
  return { matrix: float64s(matrix), right: float64s(right), cross: float64s(byArc) };
}

class ArcEquations {
  arcMatrix!: Skyline;
  arcRight!: Doubles;
}

class ParameterEquations {
  matrix!: Doubles;
  right!: Doubles;
  cross!: Doubles;
}

class Prior {
  precision!: Doubles;
  right!: Doubles;
}

class Solved {
  lower!: ReturnedSkyline;
  unknowns!: Float64Array;
  placeOf!: Int32Array;
  ambiguitiesM!: Float64Array;
}

/** Gives each arc that is not held its place among the unknowns, and lays out the system. */
function layOut(arcMatrix: Skyline, heldM: Doubles, parameterCount: i32, placeOf: Ints): Skyline {
  const freeBefore = ints(heldM.length);
  let free = 0;
  for (let arc = 0; arc < heldM.length; arc++) {
    freeBefore[arc] = free;
    placeOf[arc] = isNaN(heldM[arc]) ? free++ : -1;
  }
  const first = ints(free + parameterCount);
  for (let arc = 0; arc < heldM.length; arc++) {
    if (placeOf[arc] >= 0) first[placeOf[arc]] = freeBefore[arcMatrix.first[arc]];
  }
  return emptySkyline(first);
}

/** Null when the equations are singular. */
export function solveNormals(
  ofArcs: ArcEquations,
  ofParameters: ParameterEquations,
  prior: Prior,
  varianceM2: f64,
  heldM: Doubles,
): Solved | null {
  const arcMatrix = ofArcs.arcMatrix;
  const arcCount = heldM.length;
  const size = prior.right.length;
  const placeOf = ints(arcCount);
  const system = layOut(arcMatrix, heldM, size, placeOf);
  const values = system.values;
  const rowAt = system.rowAt;
  const right = doubles(rowAt.length);
  const free = rowAt.length - size;
  const scale: f64 = 1 / varianceM2;
  for (let arc = 0; arc < arcCount; arc++) {
    const place = placeOf[arc];
    if (place >= 0) right[place] += scale * ofArcs.arcRight[arc];
    for (let other = arcMatrix.first[arc]; other <= arc; other++) {
      const value = scale * arcMatrix.values[arcMatrix.rowAt[arc] + other];
      if (place >= 0 && placeOf[other] >= 0) values[rowAt[place] + placeOf[other]] = value;
      else if (place >= 0) right[place] -= value * heldM[other];
      else if (placeOf[other] >= 0) right[placeOf[other]] -= value * heldM[arc];
    }
    if (place >= 0) values[rowAt[place] + place] += 1 / (AMBIGUITY_PRIOR_M * AMBIGUITY_PRIOR_M);
  }
  const cross = ofParameters.cross;
  for (let a = 0; a < size; a++) {
    const own = rowAt[free + a];
    let sum = ofParameters.right[a];
    for (let arc = 0; arc < arcCount; arc++) {
      const value = cross[a * arcCount + arc];
      if (placeOf[arc] < 0) sum -= value * heldM[arc];
      else values[own + placeOf[arc]] = scale * value;
    }
    right[free + a] = scale * sum + prior.right[a];
    for (let b = 0; b <= a; b++) {
      values[own + free + b] =
        scale * ofParameters.matrix[a * size + b] + prior.precision[a * size + b];
    }
  }
  if (!factoriseInPlace(system)) return null;
  solveInPlace(system, right);
  for (let arc = 0; arc < arcCount; arc++) if (placeOf[arc] >= 0) heldM[arc] = right[placeOf[arc]];
  return {
    lower: returned(system),
    unknowns: float64s(right),
    placeOf: int32s(placeOf),
    ambiguitiesM: float64s(heldM),
  };
}
