export * from './epoch-positions';
export * from './movement';
export * from './session-length';
export * from './settings';
export * from './solution';
export * from './surroundings';
