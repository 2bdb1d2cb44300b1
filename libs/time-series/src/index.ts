export * from './analyse-series';
export * from './analysis';
export type { ExportedSolution, SeriesWriter } from './files/exported-solution';
export * from './files/pos-writer';
export * from './files/tenv3-writer';
export * from './known-steps';
export * from './repeatability';
export * from './robust-statistics';
export * from './series';
