export { ObservationsBuilder, type TrackBuilder } from './builder';
export * from './epoch-block/epoch-block';
export * from './merge';
export * from './observations';
export type * from './quality/observation-quality';
export * from './quality/quality-meter';
export { samplingGrid } from './sampling-grid';
export * from './signals';
export { sliceObservations, splitObservations } from './slice';
