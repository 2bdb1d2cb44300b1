export * from './settings';
export * from './solution';
export * from './station-data';
