export { lendersOf, linkArcs, sumByArc, tallyArcs } from './adjustment/arcs';
export { levelDifferences, rowWeights } from './adjustment/differences';
export { residualsM, sumEquations } from './adjustment/equations';
export { sumBlocks } from './adjustment/noise';
export { projectEquations, solveNormals } from './adjustment/normals';
export { robustWeights } from './adjustment/robust-weights';
export { splitAtSlips } from './adjustment/slips';
export { integerEvidence } from './algebra/integer-evidence';
export { factorise, inverse, solve, whiten } from './algebra/cholesky';
export { solveEpochs, unexplainedM } from './movement/epochs';
export { phaseChanges } from './movement/phase-changes';
export { scanShifts } from './movement/scan';
export { findSharpSteps, sharpStepAt } from './movement/sharp-steps';
export { adler32 } from './packing/adler';
export { packBlock, unpackBlock } from './packing/epoch-block';
export { packBytes, packLengths, unpackBytes, unpackLengths } from './packing/row-columns';
export { readPlainEpochs } from './rinex/plain-epochs';
export { tracksOfTable } from './rinex/table-tracks';
export { combineBands, singleDifference } from './station/carrier';
export { codeShift } from './station/code-shift';
export { interpolateRows, presenceOf } from './station/interpolation';
export { phaseCentreM } from './station/phase-centre';
export { gatherSignals } from './station/reception';
export { reduceStation } from './station/reduce';
export { slantDelayM } from './station/troposphere';

/** Frees all memory, and returns how many bytes were in use. */
export function forget(): usize {
  const bytes = heap.alloc(0) - __heap_base;
  heap.reset();
  return bytes;
}
