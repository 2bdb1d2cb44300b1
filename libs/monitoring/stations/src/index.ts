export * from './equipment';
export * from './infer-stations';
export { type RecordingIdentity, stationKey, StationMatcher } from './match-station';
export * from './origin';
export * from './packed-calibration';
export * from './packed-orbits';
export * from './packed-station';
export * from './session-blocks';
