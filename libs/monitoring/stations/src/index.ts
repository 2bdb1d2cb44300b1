export * from './equipment';
export * from './infer-stations';
export { type RecordingIdentity, stationKey, StationMatcher } from './match-station';
export * from './packed-station';
export * from './station';
export * from './station-data';
export * from './table-position';
export * from './table/read-station-table';
export * from './table/write-station-table';
